import { Stream } from 'node:stream';
import type { Context, Next } from 'koa';
import { clearBody } from '../responses/set-body.js';
import { isOwn, type OwnLayer } from './layers.js';
import { type Layer, matchedLayers, routed, type RouterInternals, takesEveryMethod } from './router-internals.js';

/** The layers for this path that are known to follow: in this router, and in those that the app itself uses after it. */
export function laterLayers({ placement }: OwnLayer, path: string, ctx: Context): Layer[] {
  const { router } = routed(ctx);
  const here = router.exclusive ? [] : router.match(path, ctx.method).path;
  const routers = ctx.app.middleware.flatMap((middleware) => (middleware as { router?: RouterInternals }).router ?? []);
  const laterRouters = routers.includes(router) ? routers.slice(routers.lastIndexOf(router) + 1) : [];
  return [
    ...here.slice(here.findLastIndex((layer) => isOwn(layer) && layer.placement === placement) + 1),
    ...laterRouters
      .filter((it) => it.matchHost?.(ctx.host) ?? true)
      .flatMap((it) => it.match(ctx.path, ctx.method).path),
  ];
}

/**
 * A router inside koa-mount or koa-compose cannot be seen, so this lets the rest of the app run, and then looks whether
 * a router had the route. What anything else has answered is taken back, unless it is already on its way.
 */
export async function findsLaterRoute(known: readonly Layer[], ctx: Context, next: Next): Promise<boolean> {
  const state = routed(ctx);
  const { routerPath, _matchedRoute } = state;
  const seen = matchedLayers(ctx).length;
  const restoreResponse = saveResponse(ctx);
  const stands = (status: unknown): boolean => {
    const layers = [...known, ...matchedLayers(ctx).slice(seen)].filter(({ methods }) => methods.includes(ctx.method));
    const hasRoute = layers.some((layer) => isOwn(layer) || !takesEveryMethod(layer) || status !== 404);
    return hasRoute || ctx.headerSent || ctx.respond === false;
  };
  // @koa/router 10 would route by this, in place of the request's path.
  state.routerPath = undefined;
  try {
    await next();
    if (stands(ctx.status)) return true;
  } catch (error) {
    const { status = 500 } = Object(error) as { status?: number };
    if (stands(status)) throw error;
    if (status >= 500 && error instanceof Error) ctx.app.emit('error', error, ctx);
  }
  restoreResponse();
  Object.assign(state, { routerPath, _matchedRoute });
  return false;
}

function saveResponse(ctx: Context): () => void {
  const { res, status } = ctx;
  const headers = structuredClone({ ...res.getHeaders() });
  return () => {
    // Nobody will read it. Koa 3 would not hear of its failure, and Koa 2 would answer with that.
    if (ctx.body instanceof Stream) ctx.body.removeAllListeners('error').on('error', () => {});
    clearBody(ctx);
    ctx.status = status;
    for (const name of res.getHeaderNames()) if (!(name in headers)) res.removeHeader(name);
    for (const [name, value] of Object.entries(headers)) {
      if (value !== undefined && name[0] !== ':') res.setHeader(name, value);
    }
  };
}
