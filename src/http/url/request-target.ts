import type { Context } from 'koa';

// Koa parses a whole URL to give either of these. A plain target, which nearly every one is, only has to be cut in two.

/** Only what Koa leaves as it is, whatever the query holds. */
const PLAIN_PATH = /\/(?!\/)[\w\-.~!$&()*+,;=:@%/]*(?=\?|$)/y;

/** The same as `ctx.path`. */
export function pathOf(ctx: Context): string {
  const { url = '' } = ctx.req;
  PLAIN_PATH.lastIndex = 0;
  return PLAIN_PATH.test(url) ? url.slice(0, PLAIN_PATH.lastIndex) : ctx.path;
}

/** Once decoded, the same as `ctx.querystring`, which escapes a query that has blanks in it. */
export function queryOf(ctx: Context): string {
  const { url = '' } = ctx.req;
  const mark = url.indexOf('?');
  if (mark < 0) return '';
  return url.includes('#') || url.trimEnd() !== url ? ctx.querystring : url.slice(mark + 1);
}
