import { misdeclared } from '../errors/declaration-error.js';
import { refusals } from '../errors/faults.js';
import { includedIn, JSON_IN_UTF_8 } from '../http/media-type.js';
import type { MessageConverter, MessageConverters } from '../messages/message-converter.js';
import { isThenable, type MaybePromise } from '../promises/maybe-promise.js';
import type { WebRequest } from '../request/web-request.js';
import { ENFORCEMENT } from './contract/enforcement.js';
import { ENTITY_TYPE } from './entity-handler.js';
import { acceptOf, bareType, Offer, varyOnAccept, withCharset } from './negotiation.js';
import { hasOwnStatus, respondEmpty, setBody } from './set-body.js';

interface Choice {
  readonly converter: MessageConverter;
  readonly contentType: string;
}

function canWrite(converter: MessageConverter, value: unknown): boolean {
  return converter.canWrite ? converter.canWrite(value) : typeof value !== 'string';
}

function noConverter(value: unknown, types: readonly string[]): Error {
  return misdeclared(
    `No message converter writes this ${typeof value} as ${types.join(' or ')}`,
    'Bind a MessageConverter that does',
  );
}

/**
 * A 406 must not hide an error, or that something was done, so it replaces only the 200 of a read. A handler that
 * serves GET among other methods counts as one for a client that could show no text or data of any kind.
 */
function mayRefuse({ ctx, handler }: WebRequest, accept: string): boolean {
  if (ctx.status !== 200 && hasOwnStatus(ctx)) return false;
  if (ctx.method === 'GET' || ctx.method === 'HEAD') return true;
  const methods = handler.route.mapping?.methods;
  return (methods?.length === 0 || methods?.includes('GET') === true) && !/\b(text|application)\//i.test(accept);
}

const sharedWriters = new WeakMap<MessageConverters, BodyWriter>();

/** Routes that declare no `produces` share one. */
export function bodyWriterFor(converters: MessageConverters, produces: readonly string[]): BodyWriter {
  if (produces.length > 0) return new BodyWriter(converters, produces);
  if (!sharedWriters.has(converters)) sharedWriters.set(converters, new BodyWriter(converters, []));
  return sharedWriters.get(converters)!;
}

/** Sets a returned value as the body, in the type that the route and the client agree on. */
export class BodyWriter {
  readonly #converters: readonly MessageConverter[];
  readonly #choices: readonly Choice[];
  readonly #offer: Offer;
  /** Where the route declares `produces`: the writer of routes that do not. */
  readonly #general: BodyWriter | undefined;

  constructor(converters: MessageConverters, produces: readonly string[]) {
    this.#converters = converters.all.filter((converter) => converter.write !== undefined);
    this.#general = produces.length > 0 ? bodyWriterFor(converters, []) : undefined;
    const own = this.#converters.flatMap(({ mediaTypes }) => mediaTypes.filter((type) => !type.includes('*')));
    this.#offer = new Offer((produces.length > 0 ? produces : [...new Set(own)]).map(withCharset));
    this.#choices = this.#offer.types.flatMap((contentType) =>
      this.#converters
        .filter(({ mediaTypes }) =>
          produces.length > 0
            ? includedIn(mediaTypes, bareType(contentType))
            : mediaTypes.includes(bareType(contentType)),
        )
        .map((converter) => ({ converter, contentType })),
    );
  }

  /** The converter is chosen by the value as it was returned, and gets what may be sent of it. */
  write(value: unknown, request: WebRequest): MaybePromise<void> {
    const { ctx } = request;
    const enforcement = ENFORCEMENT.get(request);
    const data = enforcement ? enforcement.body(value) : value;
    if (data === undefined) return respondEmpty(ctx, ctx.status);
    const preset = ctx.res.getHeader('content-type');
    const { converter, contentType } =
      (preset && this.#keep(String(preset), value, request)) || this.#negotiate(value, request);
    const body = converter.write!(data, contentType);
    if (!isThenable(body)) return setBody(ctx, body, contentType, body === data && contentType === JSON_IN_UTF_8);
    return Promise.resolve(body).then((late) => setBody(ctx, late, contentType, false));
  }

  /** A type that the handler or middleware has set stands, if something can write it. */
  #keep(contentType: string, value: unknown, request: WebRequest): Choice | undefined {
    const type = bareType(contentType);
    const converter = this.#converters.find((it) => includedIn(it.mediaTypes, type) && canWrite(it, value));
    if (!converter && ENTITY_TYPE.get(request) === contentType) throw noConverter(value, [type]);
    return converter && { converter, contentType };
  }

  #negotiate(value: unknown, request: WebRequest): Choice {
    const { ctx } = request;
    let first: Choice | undefined;
    let varies = false;
    for (const choice of this.#choices) {
      if (!canWrite(choice.converter, value)) continue;
      first ??= choice;
      varies = choice.contentType !== first.contentType;
      if (varies) break;
    }
    if (!first) {
      // `produces` speaks of the route's result, which an error's body is not.
      if (this.#general && ctx.status >= 400 && hasOwnStatus(ctx)) return this.#general.#negotiate(value, request);
      throw noConverter(value, this.#offer.types);
    }
    if (varies) varyOnAccept(ctx);
    const accept = acceptOf(ctx);
    if (accept === undefined) return first;
    const ranking = this.#offer.rank(accept);
    // A string is text for every client that takes text at all, even one that would rather have JSON.
    const keepsFirst = !varies || (typeof value === 'string' && !this.#general);
    if (keepsFirst && ranking.includes(first.contentType)) return first;

    const able = this.#choices.filter(({ converter }) => canWrite(converter, value));
    const [best] = ranking.flatMap((type) => able.filter(({ contentType }) => contentType === type));
    if (best || !mayRefuse(request, accept)) return best ?? first;
    varyOnAccept(ctx);
    throw refusals.notAcceptable([...new Set(able.map(({ contentType }) => bareType(contentType)))]);
  }
}
