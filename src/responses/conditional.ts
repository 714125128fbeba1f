// Conditional requests, as RFC 9110 section 13 has them. `ctx.fresh` is not used: it gives up at `Cache-Control:
// no-cache`, which fetch adds to each conditional request, and it lets If-Modified-Since overrule a matching tag.
import type { Context } from 'koa';

const ENTITY_TAG = /(?:W\/)?"[^"]*"|[^\s,]+/g;

function opaquePart(tag: string): string {
  return tag.replace(/^W\//, '').replaceAll('"', '');
}

function entityTagOf({ res }: Context): string | undefined {
  return res.getHeader('etag')?.toString();
}

/** NaN where the response has no date, so that no comparison holds. */
function modifiedAt({ res }: Context): number {
  return Date.parse(String(res.getHeader('last-modified')));
}

/** `Date.parse` alone finds a date in almost any text. */
function parseHttpDate(text: string): number {
  if (!/^[a-z]{3}.* \d\d:\d\d:\d\d /i.test(text)) return NaN;
  return Date.parse(text.endsWith('GMT') ? text : `${text} GMT`);
}

function matchesStrongly(list: string, own: string | undefined): boolean {
  return own !== undefined && !own.startsWith('W/') && list.match(ENTITY_TAG)?.includes(own) === true;
}

function matchesWeakly(list: string, own: string | undefined): boolean {
  return own !== undefined && list.match(ENTITY_TAG)?.map(opaquePart).includes(opaquePart(own)) === true;
}

/** Whether the response is what a GET or HEAD asked for, which is all that conditions and ranges are applied to. */
export function isRepresentation({ method, status }: Context): boolean {
  return status === 200 && (method === 'GET' || method === 'HEAD');
}

/** Whether the client has what the response's ETag and Last-Modified describe. */
export function isNotModified(ctx: Context): boolean {
  const tags = ctx.get('If-None-Match');
  if (tags) return tags === '*' || matchesWeakly(tags, entityTagOf(ctx));
  return modifiedAt(ctx) <= parseHttpDate(ctx.get('If-Modified-Since'));
}

/** The header that asks for another version than the response's, if one does. */
export function failedPrecondition(ctx: Context): string | undefined {
  const tags = ctx.get('If-Match');
  if (tags) return tags === '*' || matchesStrongly(tags, entityTagOf(ctx)) ? undefined : 'If-Match';
  return modifiedAt(ctx) > parseHttpDate(ctx.get('If-Unmodified-Since')) ? 'If-Unmodified-Since' : undefined;
}

/** Whether a part of this response would fit the part that the client has. */
export function mayResume(ctx: Context): boolean {
  const validator = ctx.get('If-Range');
  return !validator || matchesStrongly(validator, entityTagOf(ctx)) || modifiedAt(ctx) === parseHttpDate(validator);
}
