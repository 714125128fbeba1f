import type { Context } from 'koa';

// Koa parses a whole URL to give either of these. A plain target, which nearly every one is, only has to be cut in two.
const NOT_PLAIN = /^[^/]|[#\s]/;

let lastTarget = '/';
let lastIsPlain = true;
let lastPath = '/';

/** One request asks several times in a row, so the last answer is kept. */
function isPlain(target = ''): boolean {
  if (target !== lastTarget) {
    const mark = target.indexOf('?');
    lastTarget = target;
    lastIsPlain = !NOT_PLAIN.test(target);
    lastPath = mark < 0 ? target : target.slice(0, mark);
  }
  return lastIsPlain;
}

/** The same as `ctx.path`. */
export function pathOf(ctx: Context): string {
  return isPlain(ctx.req.url) ? lastPath : ctx.path;
}

/** The same as `ctx.querystring`. */
export function queryOf(ctx: Context): string {
  return isPlain(ctx.req.url) ? lastTarget.slice(lastPath.length + 1) : ctx.querystring;
}
