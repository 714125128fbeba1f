import type { Context } from 'koa';
import Negotiator from 'negotiator';

export function withCharset(mediaType: string): string {
  // Written out, since Node checks and sends a literal faster than a joined string.
  if (mediaType === 'application/json') return 'application/json; charset=utf-8';
  if (mediaType === 'text/plain') return 'text/plain; charset=utf-8';
  return /^text\/|[/+](json|xml)$/.test(mediaType) && !mediaType.includes(';')
    ? `${mediaType}; charset=utf-8`
    : mediaType;
}

export function bareType(contentType: string): string {
  return contentType.split(';', 1)[0]!.trim().toLowerCase();
}

/** Undefined where the client takes anything. */
export function acceptOf(ctx: Context): string | undefined {
  const { accept } = ctx.req.headers;
  return !accept || accept === '*/*' ? undefined : accept;
}

/** A fixed list of response types, ranked by a request's Accept header. */
export class Offer {
  readonly types: readonly string[];
  // Clients repeat themselves, and one entry cannot grow.
  #lastAccept: string | undefined;
  #lastRanking: readonly string[] = [];

  constructor(types: readonly string[]) {
    this.types = types;
  }

  /** The acceptable types, best first. */
  rank(accept: string | undefined): readonly string[] {
    if (accept === undefined) return this.types;
    if (accept !== this.#lastAccept) {
      this.#lastRanking = new Negotiator({ headers: { accept } }).mediaTypes([...this.types]);
      this.#lastAccept = accept;
    }
    return this.#lastRanking;
  }
}
