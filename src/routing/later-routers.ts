import { Stream } from 'node:stream';
import type { Context, Next } from 'koa';
import { clearBody } from '../responses/set-body.js';
import { isOwn, type OwnLayer } from './layers.js';
import { type Layer, routed, type RouterInternals } from './router-internals.js';

/** The layers for this path that are known to follow: in this router, and in those that the app itself uses after it. */
export function laterLayers({ placement }: OwnLayer, ctx: Context): Layer[] {
  const { router, matched } = routed(ctx);
  const routers = ctx.app.middleware.flatMap((middleware) => (middleware as { router?: RouterInternals }).router ?? []);
  const laterRouters = routers.includes(router) ? routers.slice(routers.lastIndexOf(router) + 1) : [];
  const last = matched.findLastIndex(
    (layer) => isOwn(layer) && layer.placement === placement && router.stack.includes(layer),
  );
  return [
    ...(router.exclusive
      ? []
      : matched.slice(last + 1).filter((layer) => !isOwn(layer) || layer.placement !== placement)),
    ...laterRouters
      .filter((it) => it.matchHost?.(ctx.host) ?? true)
      .flatMap((it) => it.match(ctx.path, ctx.method).path),
  ];
}

export function passOn(ctx: Context, next: Next): Promise<void> {
  // @koa/router 10 would route by this, in place of the request's path.
  routed(ctx).routerPath = undefined;
  return next();
}

/**
 * A router inside koa-mount or koa-compose cannot be seen, so this lets the rest of the app run, and then looks whether
 * a router has matched. What anything else has answered is taken back, unless it is already on its way.
 */
export async function findsLaterRoute(ctx: Context, next: Next): Promise<boolean> {
  const state = routed(ctx);
  const { matched, routerPath, _matchedRoute } = state;
  const seen = matched.length;
  const restoreResponse = saveResponse(ctx);
  const isTaken = (): boolean =>
    ctx.headerSent || ctx.respond === false || matched.slice(seen).some(({ methods }) => methods.includes(ctx.method));
  try {
    await passOn(ctx, next);
  } catch (error) {
    if (isTaken()) throw error;
    if (error instanceof Error && !isClientError(error)) ctx.app.emit('error', error, ctx);
  }
  if (isTaken()) return true;
  restoreResponse();
  Object.assign(state, { routerPath, _matchedRoute });
  return false;
}

function isClientError({ status }: Error & { status?: unknown }): boolean {
  return typeof status === 'number' && status < 500;
}

function saveResponse(ctx: Context): () => void {
  const { res, status } = ctx;
  const headers = structuredClone({ ...res.getHeaders() });
  return () => {
    // Nobody will read it, so nobody else would hear of its failure.
    if (ctx.body instanceof Stream) ctx.body.on('error', () => {});
    clearBody(ctx);
    ctx.status = status;
    for (const name of res.getHeaderNames()) if (!(name in headers)) res.removeHeader(name);
    for (const [name, value] of Object.entries(headers))
      if (value !== undefined && name[0] !== ':') res.setHeader(name, value);
  };
}
