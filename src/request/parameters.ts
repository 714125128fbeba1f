import { exceeded } from '../http/limits.js';
import type { MultiValueMap } from '../http/multi-value-map.js';
import { findValues, NO_PAIRS, type Pairs, toMultiValueMap, toPairs } from '../http/pairs.js';
import { queryOf } from '../http/url/request-target.js';
import { parseUrlencoded } from '../http/url/urlencoded.js';
import type { MaybePromise } from '../promises/maybe-promise.js';
import type { WebRequest } from './web-request.js';

/**
 * A request's query and form. They are kept as pairs until a resolver asks for a map, and from then on the map counts,
 * since that resolver may change it.
 */
export class Parameters {
  readonly hasForm: boolean;
  readonly #request: WebRequest;
  #query: Pairs;
  #form: Pairs | undefined;
  #reading: Promise<Pairs> | undefined;
  #queryMap: MultiValueMap | undefined;
  #map: MultiValueMap | undefined;

  constructor(request: WebRequest, mayTakeBody: boolean) {
    const { ctx } = request;
    this.#request = request;
    this.#query = parseUrlencoded(queryOf(ctx), request.limits);
    this.hasForm = mayTakeBody && ctx.req.headers['content-type'] !== undefined && request.bodySource.isForm;
  }

  queryMap(): MultiValueMap {
    return (this.#queryMap ??= toMultiValueMap(this.#query));
  }

  /** The query's values, then the form's. */
  map(): MaybePromise<MultiValueMap> {
    const query = this.queryMap();
    if (!this.hasForm) return query;
    return this.#map ?? this.withForm((form) => (this.#map ??= toMultiValueMap(this.query().concat(form))));
  }

  query(): Pairs {
    if (!this.#queryMap) return this.#query;
    return this.#map ? this.#share(this.#map, 'query') : toPairs(this.#queryMap);
  }

  /** Calls `use` with the form's text, and waits only while that has yet to be read. */
  withForm<Result>(use: (form: Pairs) => MaybePromise<Result>): MaybePromise<Result> {
    if (!this.hasForm) return use(NO_PAIRS);
    if (this.#form) return use(this.#map ? this.#share(this.#map, 'form') : this.#form);
    return (this.#reading ??= this.#request.bodySource.form()).then((form) => {
      const { limits } = this.#request;
      if (this.query().length + form.length > 2 * limits.parameters) {
        throw exceeded(limits, 'parameters', { source: 'request' });
      }
      return use((this.#form = form));
    });
  }

  /** One name's value or values, from the query and then the form. */
  find(name: string): MaybePromise<string | string[] | undefined> {
    if (!this.hasForm) return findValues(this.query(), name);
    // Parts are decoded one by one, since not all of them need be text.
    if (this.#request.bodySource.isMultipart) {
      return this.#request.multipart().then((multipart) => multipart.parameter(name, this.query()));
    }
    return this.withForm((form) => {
      const query = this.query();
      return findValues(query.length === 0 ? form : query.concat(form), name);
    });
  }

  /** Each name's first values are the query's, as many as that has. */
  #share(all: MultiValueMap, of: 'query' | 'form'): Pairs {
    return toPairs(
      Array.from(all, ([name, values]) => {
        const count = this.queryMap().get(name)?.length ?? 0;
        return [name, of === 'query' ? values.slice(0, count) : values.slice(count)];
      }),
    );
  }
}
