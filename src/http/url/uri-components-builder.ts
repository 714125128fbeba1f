import type { Context } from 'koa';
import { faults } from '../../errors/faults.js';
import { RequestError } from '../../errors/request-error.js';
import { encodeComponent } from './percent-encoding.js';
import { appendQuery, encodeSegment, expandTemplate, queryPairs, type UriValue } from './uri-template.js';

const HOST = /^([\w.-]+|\[[\da-f:.]+\])(:\d{1,5})?$/i;

/** Koa reads the forwarded headers only under `app.proxy`. */
export function requestOrigin({ protocol, host }: Context): string {
  const origin = `${protocol}://${host}`;
  if (/^https?$/i.test(protocol) && HOST.test(host) && URL.canParse(origin)) return new URL(origin).origin;
  throw new RequestError(
    faults.invalid({ source: 'header', name: 'Host' }, 'a host with an optional port, over HTTP(S)'),
  );
}

/** Builds a URI in which every value is encoded. Each method returns a new builder. */
export class UriComponentsBuilder {
  #template: string;
  #query: readonly string[] = [];
  #fragment = '';

  /** Starts from an origin or a path, with no query. */
  constructor(base: string) {
    this.#template = base;
  }

  /** Appends a path, which may have `{variables}`. */
  path(path: string): UriComponentsBuilder {
    const next = this.#copy();
    const segments = path.replace(/^\/+/, '').replace(/[?#]/g, encodeComponent);
    next.#template = `${this.#template.replace(/\/$/, '')}/${segments}`;
    return next;
  }

  /** Appends values, each as one segment. */
  pathSegment(...segments: UriValue[]): UriComponentsBuilder {
    return this.path(segments.map((segment) => encodeSegment(segment)).join('/'));
  }

  /** Adds the parameter once for each value that is not null or undefined. Values are data, never templates. */
  queryParam(name: string, ...values: (UriValue | null | undefined)[]): UriComponentsBuilder {
    const next = this.#copy();
    next.#query = [...this.#query, ...queryPairs(name, values)];
    return next;
  }

  fragment(fragment: string): UriComponentsBuilder {
    const next = this.#copy();
    next.#fragment = `#${encodeComponent(fragment)}`;
    return next;
  }

  build(variables: Readonly<Record<string, UriValue | undefined>> = {}): string {
    const uri = expandTemplate(this.#template, (name) =>
      Object.hasOwn(variables, name) ? variables[name] : undefined,
    );
    return appendQuery(uri, this.#query) + this.#fragment;
  }

  #copy(): UriComponentsBuilder {
    const copy = new UriComponentsBuilder(this.#template);
    copy.#query = this.#query;
    copy.#fragment = this.#fragment;
    return copy;
  }
}
