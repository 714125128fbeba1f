import type { Context } from 'koa';

// Koa parses a whole URL to give either of these. A plain target, which nearly every one is, only has to be cut in two.
const NOT_PLAIN = /[#\s]/;

function isPlain(target: string | undefined): target is string {
  return target?.[0] === '/' && !NOT_PLAIN.test(target);
}

/** The same as `ctx.path`. */
export function pathOf(ctx: Context): string {
  const { url } = ctx.req;
  if (!isPlain(url)) return ctx.path;
  const mark = url.indexOf('?');
  return mark < 0 ? url : url.slice(0, mark);
}

/** The same as `ctx.querystring`. */
export function queryOf(ctx: Context): string {
  const { url } = ctx.req;
  if (url?.includes('?') === false) return '';
  return isPlain(url) ? url.slice(url.indexOf('?') + 1) : ctx.querystring;
}
