import type { Context, Middleware } from 'koa';
import { refusals } from '../errors/faults.js';
import { DEFAULT_LIMITS } from '../http/limits.js';
import { PATHS_AS_SENT, withoutMatrixVariables } from '../http/url/path-variables.js';
import { pathOf } from '../http/url/request-target.js';
import { ProblemRenderer } from '../pipeline/problems.js';

const DOT_SEGMENT_WITH_VARIABLES = /\/(?:\.|%2e){1,2};/i;

/**
 * Takes matrix variables off the URL for all the middleware after it, and keeps them for `@MatrixVariable`. Mount it
 * first, so that every guard sees the path that the handler is routed by.
 *
 * @example app.use(matrixVariables());
 */
export function matrixVariables(): Middleware {
  return function matrixVariables(ctx, next) {
    const path = pathOf(ctx);
    if (!path.includes(';')) return next();
    // A proxy in front has taken it for a name, and a file server behind would take it for a step up.
    if (DOT_SEGMENT_WITH_VARIABLES.test(path)) {
      const refusal = refusals.malformed({ source: 'path' }, 'a path', 'a . or .. segment has matrix variables');
      // It is mounted first, so nothing else would make a problem of it.
      return new ProblemRenderer().render(refusal, ctx, DEFAULT_LIMITS);
    }
    takeOffMatrixVariables(ctx);
    return next();
  };
}

/** Guards also read `ctx.originalUrl`, and `ctx.URL`, which Koa makes from that and keeps. */
function setOriginalUrl(ctx: Context, url: string): void {
  ctx.originalUrl = url;
  Object.assign(ctx.request, { originalUrl: url, memoizedURL: undefined });
}

/** Leaves `ctx.url` as Koa reads this one, less its matrix variables. */
function setPlainUrl(ctx: Context, url: string): string {
  ctx.url = url;
  ctx.url = (withoutMatrixVariables(ctx.path) || '/') + ctx.search;
  return ctx.url;
}

/** Returns what puts them back. */
export function takeOffMatrixVariables(ctx: Context): () => void {
  const { url, path, originalUrl } = ctx;
  PATHS_AS_SENT.set(ctx, path);
  setOriginalUrl(ctx, setPlainUrl(ctx, originalUrl));
  setPlainUrl(ctx, url);
  return () => {
    PATHS_AS_SENT.delete(ctx);
    ctx.url = url;
    setOriginalUrl(ctx, originalUrl);
  };
}
