import { Stream } from 'node:stream';
import type { Context } from 'koa';
import type { MessageConverter, MessageConverters } from '../messages/message-converter.js';
import { misdeclared } from '../errors/declaration-error.js';
import { refusals } from '../errors/faults.js';
import { isThenable, type MaybePromise } from '../promises/maybe-promise.js';
import { includedIn, JSON_TYPE } from '../http/media-type.js';
import { acceptOf, bareType, Offer, withCharset } from './negotiation.js';
import { setBody } from './set-body.js';

const JSON_IN_UTF_8 = withCharset(JSON_TYPE);

interface Choice {
  readonly converter: MessageConverter;
  readonly contentType: string;
}

function canWrite(converter: MessageConverter, value: unknown): boolean {
  return converter.canWrite ? converter.canWrite(value) : typeof value !== 'string';
}

/** What Koa sends as it is. */
function isBytes(value: object): boolean {
  if (Object.getPrototypeOf(value) === Object.prototype) return false;
  if (value instanceof Uint8Array || value instanceof Stream) return true;
  const tag = (value as { [Symbol.toStringTag]?: unknown })[Symbol.toStringTag];
  return tag === 'ReadableStream' || tag === 'Blob' || tag === 'File' || tag === 'Response';
}

const sharedWriters = new WeakMap<MessageConverters, BodyWriter>();

/** Routes that declare no `produces` share one. */
export function bodyWriterFor(converters: MessageConverters, produces: readonly string[]): BodyWriter {
  if (produces.length > 0) return new BodyWriter(converters.all, produces);
  if (!sharedWriters.has(converters)) sharedWriters.set(converters, new BodyWriter(converters.all, []));
  return sharedWriters.get(converters)!;
}

/** Sets a returned value as the body, in the type that the route and the client agree on. */
export class BodyWriter {
  readonly #converters: readonly MessageConverter[];
  readonly #choices: readonly Choice[];
  readonly #produces: readonly string[];
  readonly #offer: Offer;

  constructor(converters: readonly MessageConverter[], produces: readonly string[]) {
    this.#converters = converters.filter((converter) => converter.write !== undefined);
    this.#produces = produces.map(withCharset);
    const own = this.#converters.flatMap(({ mediaTypes }) => mediaTypes.filter((type) => !type.includes('*')));
    this.#offer = new Offer(produces.length > 0 ? this.#produces : [...new Set(own)].map(withCharset));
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

  write(value: unknown, ctx: Context): MaybePromise<void> {
    const preset = ctx.res.getHeader('content-type');
    if (typeof value === 'object' && isBytes(value!)) return this.#writeBytes(value!, ctx, preset !== undefined);
    const { converter, contentType } = (preset && this.#keep(String(preset), value)) || this.#negotiate(value, ctx);
    const body = converter.write!(value, contentType);
    if (!isThenable(body)) return setBody(ctx, body, contentType, body === value && contentType === JSON_IN_UTF_8);
    return Promise.resolve(body).then((late) => setBody(ctx, late, contentType, false));
  }

  #writeBytes(value: object, ctx: Context, hasType: boolean): void {
    const [produced] = hasType || this.#produces.length === 0 ? [] : this.#offer.rank(acceptOf(ctx));
    if (produced) ctx.set('Content-Type', produced);
    // Koa would write a plain Uint8Array as JSON.
    const isView = value instanceof Uint8Array && !Buffer.isBuffer(value);
    ctx.body = isView ? Buffer.from(value.buffer, value.byteOffset, value.length) : value;
  }

  /** A type that the handler or middleware has set stands, if something can write it. */
  #keep(contentType: string, value: unknown): Choice | undefined {
    const type = bareType(contentType);
    const converter = this.#converters.find((it) => includedIn(it.mediaTypes, type) && canWrite(it, value));
    return converter && { converter, contentType };
  }

  #negotiate(value: unknown, ctx: Context): Choice {
    const accept = acceptOf(ctx);
    // A string is text for every client that takes text at all, even one that would rather have JSON.
    const keepsFirst = typeof value === 'string' && this.#produces.length === 0;
    let first: Choice | undefined;
    let varies = false;
    for (const choice of this.#choices) {
      if (!canWrite(choice.converter, value)) continue;
      first ??= choice;
      varies = choice.contentType !== first.contentType;
      if (varies || keepsFirst) break;
    }
    if (!first) {
      throw misdeclared(
        `No message converter writes this ${typeof value} as ${this.#offer.types.join(' or ')}`,
        'Bind one',
      );
    }
    if (varies) ctx.vary('Accept');
    if (accept === undefined) return first;
    const ranking = this.#offer.rank(accept);
    if (!varies && ranking.includes(first.contentType)) return first;
    const able = this.#choices.filter(({ converter }) => canWrite(converter, value));
    const [best] = ranking.flatMap((type) => able.filter(({ contentType }) => contentType === type));
    if (!best) throw refusals.notAcceptable([...new Set(able.map(({ contentType }) => bareType(contentType)))]);
    ctx.vary('Accept');
    return best;
  }
}
