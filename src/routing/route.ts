import type { Context } from 'koa';
import { refusals } from '../errors/faults.js';
import type { RequestError } from '../errors/request-error.js';
import type { Mapping } from '../handler/mapping.js';
import { hasBody } from '../http/body/body-flow.js';
import { includedIn, parseMediaType } from '../http/media-type.js';
import type { Endpoint } from '../pipeline/endpoint.js';
import { acceptOf, bareType, Offer, withCharset } from '../responses/negotiation.js';
import type { PathTemplate } from './path-template.js';

export interface Mapped {
  readonly endpoint: Endpoint;
  readonly mapping: Mapping;
}

/** A mapping that says more is asked first. */
function vagueness({ methods, consumes, produces }: Mapping): number {
  const method = methods.length === 0 ? 2 : methods.includes('HEAD') ? 0 : 1;
  const type = consumes.length === 0 ? 2 : Number(consumes.some((range) => range.includes('*')));
  return method * 100 + type * 10 + Number(produces.length === 0);
}

function takesMethod({ methods }: Mapping, method: string): boolean {
  return methods.length === 0 || methods.includes(method) || (method === 'HEAD' && methods.includes('GET'));
}

function takesBody({ mapping: { consumes }, endpoint }: Mapped, { req }: Context): boolean {
  if (consumes.length === 0) return true;
  const { type } = parseMediaType(req.headers['content-type']);
  if (type !== '' || hasBody(req)) return includedIn(consumes, type);
  return !endpoint.plan().list.planned.some(({ chosen, parameter }) => {
    const description = chosen.resolver.describeParameter?.(parameter);
    return description?.in === 'body' && description.required;
  });
}

/** The handlers of one path. */
export class Route {
  readonly template: PathTemplate;
  readonly mapped: Mapped[] = [];
  #offer = new Offer([]);

  constructor(template: PathTemplate) {
    this.template = template;
  }

  add(mapped: Mapped): void {
    this.mapped.push(mapped);
    this.mapped.sort((a, b) => vagueness(a.mapping) - vagueness(b.mapping));
    this.#offer = new Offer(this.mapped.flatMap(({ mapping }) => mapping.produces.map(withCharset)));
  }

  select(ctx: Context): Endpoint | undefined {
    const { method } = ctx.req;
    for (const mapped of this.mapped) {
      if (!takesMethod(mapped.mapping, method!) || !takesBody(mapped, ctx)) continue;
      return mapped.mapping.produces.length === 0 ? mapped.endpoint : this.#selectByAccept(ctx);
    }
    return undefined;
  }

  takes(method: string): boolean {
    return this.mapped.some(({ mapping }) => takesMethod(mapping, method));
  }

  get methods(): string[] {
    return this.mapped.flatMap(({ mapping }) => mapping.methods);
  }

  #selectByAccept(ctx: Context): Endpoint | undefined {
    const able = this.mapped.filter((mapped) => takesMethod(mapped.mapping, ctx.method) && takesBody(mapped, ctx));
    if (able.length > 1) ctx.vary('Accept');
    for (const type of this.#offer.rank(acceptOf(ctx))) {
      const found = able.find(({ mapping }) => mapping.produces.some((produced) => withCharset(produced) === type));
      if (found) return found.endpoint;
    }
    return able.find(({ mapping }) => mapping.produces.length === 0)?.endpoint;
  }
}

/** Why routes that take the request's method still do not take the request. */
export function mediaTypeRefusal(routes: readonly Route[], ctx: Context): RequestError {
  const all = routes.flatMap(({ mapped }) => mapped).filter(({ mapping }) => takesMethod(mapping, ctx.method));
  const consuming = all.filter((mapped) => takesBody(mapped, ctx));
  if (consuming.length > 0) {
    return refusals.notAcceptable([...new Set(consuming.flatMap(({ mapping }) => mapping.produces.map(bareType)))]);
  }
  const { type } = parseMediaType(ctx.req.headers['content-type']);
  return refusals.unsupportedMediaType({ source: 'body' }, type, [
    ...new Set(all.flatMap(({ mapping }) => mapping.consumes)),
  ]);
}
