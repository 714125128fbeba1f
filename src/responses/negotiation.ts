import type { Context } from 'koa';
import Negotiator from 'negotiator';
import { JSON_IN_UTF_8, JSON_TYPE, parseMediaType, TEXT_IN_UTF_8 } from '../http/media-type.js';

const RANKINGS_KEPT = 8;
const MEDIA_RANGE = /(?:[^,"]|"(?:[^"\\]|\\.)*"?)+/g;

export function withCharset(mediaType: string): string {
  if (mediaType === JSON_TYPE) return JSON_IN_UTF_8;
  if (mediaType === 'text/plain') return TEXT_IN_UTF_8;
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

export function varyOnAccept(ctx: Context): void {
  const { res } = ctx;
  // Koa parses and joins even where there is nothing to merge with.
  if (res.headersSent || res.hasHeader('vary')) ctx.vary('Accept');
  else res.setHeader('Vary', 'Accept');
}

/**
 * Adds what else the client can read, behind what it named: plain JSON for a `+json` type, and a type without the
 * parameters that tell none of the offered types apart.
 */
function widen(accept: string, offered: readonly string[]): string {
  const ranges = (accept.match(MEDIA_RANGE) ?? []).map((range) => parseMediaType(range.trim()));
  const named = new Set(
    ranges.filter(({ parameters }) => Object.keys(parameters).every((name) => name === 'q')).map(({ type }) => type),
  );
  const telling = new Set(offered.flatMap((type) => Object.keys(parseMediaType(type).parameters)));
  telling.delete('charset');
  const wider = ranges.flatMap(({ type, parameters }) => {
    const weight = Number(parameters.q ?? 1);
    if (!(weight > 0)) return [];
    const kept = Object.entries(parameters).filter(([name]) => telling.has(name));
    const rest = kept.map(([name, value]) => `;${name}=${JSON.stringify(value)}`).join('');
    const readable = type.endsWith('+json') ? [type, JSON_TYPE] : [type];
    return readable.filter((it) => !named.has(it)).map((it) => `${it}${rest};q=${weight}`);
  });
  return [accept, ...wider].join(',');
}

/** A fixed list of response types, ranked by a request's Accept header. */
export class Offer {
  readonly types: readonly string[];
  // Clients repeat themselves. A short list is searched faster than a header is hashed.
  readonly #recent: { readonly accept: string; readonly ranking: readonly string[] }[] = [];

  constructor(types: readonly string[]) {
    this.types = types;
  }

  /** The acceptable types, best first. */
  rank(accept: string | undefined): readonly string[] {
    if (accept === undefined) return this.types;
    for (const recent of this.#recent) if (recent.accept === accept) return recent.ranking;
    const ranking = new Negotiator({ headers: { accept: widen(accept, this.types) } }).mediaTypes([...this.types]);
    if (this.#recent.unshift({ accept, ranking }) > RANKINGS_KEPT) this.#recent.pop();
    return ranking;
  }

  /** The type that the client likes best, or else the first. Says so in `Vary` where there was a choice. */
  choose(ctx: Context): string | undefined {
    if (this.types.length < 2) return this.types[0];
    varyOnAccept(ctx);
    return this.rank(acceptOf(ctx))[0] ?? this.types[0];
  }
}
