import type { ServiceIdentifier } from 'inversify';
import type { HttpMessage } from '../http/body/http-message.js';
import { includedIn } from '../http/media-type.js';

/** Reads request bodies and parts, writes responses, or both. The first that fits is used. */
export interface MessageConverter {
  /** Such as `text/csv` or `application/*+xml`. Those with no `*` are offered when writing. */
  readonly mediaTypes: readonly string[];

  /** Default: every type but `String`, `Buffer` and `MultiValueMap`, which have converters of their own. */
  canRead?(type: unknown): boolean;

  /**
   * Returns plain data, or a promise of it, which is then bound to the parameter's type and validated as JSON would
   * be. An error that it throws is answered as a malformed body.
   */
  read?(message: HttpMessage, type: unknown): unknown;

  /** Default: every value but a string. */
  canWrite?(value: unknown): boolean;

  /** Returns what `ctx.body` is set to: text, bytes or a stream. */
  write?(value: unknown, mediaType: string): unknown;
}

export const MessageConverter: ServiceIdentifier<MessageConverter> = Symbol.for(
  'koa-argument-resolvers/MessageConverter',
);

/** The bound converters, in order. */
export class MessageConverters {
  readonly all: readonly MessageConverter[];

  constructor(all: readonly MessageConverter[]) {
    this.all = all;
  }
}

export function converterFor(readers: readonly MessageConverter[], mediaType: string): MessageConverter | undefined {
  for (const reader of readers) if (includedIn(reader.mediaTypes, mediaType)) return reader;
  return undefined;
}
