import type Router from '@koa/router';
import type { Context, Middleware, Next } from 'koa';
import compose from 'koa-compose';
import { refusals } from '../errors/faults.js';
import { discardBodyAfterResponse } from '../http/body/discard-body.js';
import { canonicalPath } from '../http/url/path-variables.js';
import { pathOf } from '../http/url/request-target.js';
import { refuserOf } from '../pipeline/problems.js';
import { respondEmpty } from '../responses/set-body.js';
import type { LiveContainer } from '../handler/settings.js';
import { type Layer, ROUTE } from './layers.js';
import { mediaTypeRefusal, type Route } from './route.js';

interface Routed {
  readonly router: Router;
  readonly matched: readonly Layer[];
  params: Record<string, string>;
}

/** The middleware of a route's layer. */
export function dispatcherOf(route: Route, container: LiveContainer): (ctx: Context, next: Next) => unknown {
  return (ctx, next) => {
    const endpoint = route.select(ctx);
    if (!endpoint) return passOnOrRefuse(route, ctx, next, container);
    const path = pathOf(ctx);
    if (canonicalPath(path) === path) return endpoint.serve(ctx, next);
    return compose<Context>([...skippedGuards(route, ctx), endpoint.serve])(ctx, next);
  };
}

/**
 * `router.use('/admin', guard)` does not match `/admin;x/users`, which our layer does. Whatever would have run for the
 * plain path runs now, so that a matrix variable is no way round it.
 */
function skippedGuards(route: Route, ctx: Context): Middleware[] {
  const routed = ctx as unknown as Routed;
  const path = canonicalPath(ctx.path);
  const layers: Layer[] = routed.router.match(path, ctx.method).pathAndMethod;
  const before = layers.slice(
    0,
    Math.max(
      0,
      layers.findIndex((layer) => layer[ROUTE] === route),
    ),
  );
  return before
    .filter((layer) => !layer[ROUTE] && !routed.matched.includes(layer))
    .flatMap((layer) => {
      routed.params = { ...layer.params(path, layer.captures(path)), ...routed.params };
      return layer.stack as unknown as Middleware[];
    });
}

/** The layers for this path that have yet to run: in this router, and in those that the application mounts after it. */
function laterLayers(route: Route, ctx: Context): Layer[] {
  const { router, matched } = ctx as unknown as Routed;
  const routers = ctx.app.middleware.flatMap((middleware) => (middleware as { router?: Router }).router ?? []);
  const laterRouters = routers.includes(router) ? routers.slice(routers.indexOf(router) + 1) : [];
  return [
    ...matched.slice(matched.findLastIndex((layer) => layer[ROUTE] === route) + 1),
    ...laterRouters.filter((it) => it.matchHost(ctx.host)).flatMap((it) => it.match(ctx.path, ctx.method).path),
  ];
}

function passOnOrRefuse(route: Route, ctx: Context, next: Next, container: LiveContainer): unknown {
  const later = laterLayers(route, ctx);
  const { method } = ctx;
  if (later.some((layer) => layer[ROUTE]?.select(ctx) ?? (!layer[ROUTE] && layer.methods.includes(method))))
    return next();

  const layers = [...(ctx as unknown as Routed).matched, ...later];
  const routes = layers.flatMap((layer) => layer[ROUTE] ?? []);
  // A layer for every method, such as a guard on router.all, says nothing about what is allowed.
  const methods = layers.flatMap(
    (layer) => layer[ROUTE]?.methods ?? (layer.methods.includes('TRACE') ? [] : layer.methods),
  );
  const allowed = [...new Set([...methods, ...(methods.includes('GET') ? ['HEAD'] : []), 'OPTIONS'])].sort();
  const isAllowed = routes.some((it) => it.takes(method));
  if (method === 'OPTIONS' && !isAllowed) {
    respondEmpty(ctx, 200);
    return ctx.set('Allow', allowed.join(', '));
  }
  discardBodyAfterResponse(ctx);
  const refusal = isAllowed ? mediaTypeRefusal(routes, ctx) : refusals.methodNotAllowed(method, allowed);
  return refuserOf(container.services)(refusal, ctx);
}
