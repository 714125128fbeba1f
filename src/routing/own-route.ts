import type { Context, Next } from 'koa';
import { FaultCollector } from '../errors/declaration-error.js';
import { nameOf } from '../handler/controller.js';
import { discardBodyAfterResponse } from '../http/body/discard-body.js';
import { currentLayer, isPlainPath } from '../http/url/path-variables.js';
import { pathOf } from '../http/url/request-target.js';
import type { Endpoint } from '../pipeline/endpoint.js';
import { refuserOf } from '../pipeline/problems.js';
import { conditionRefusal, conditionsOf, holds, varyBy } from './conditions.js';
import { admit } from './path-rule.js';
import { type Layer, matchedLayers, takesEveryMethod } from './router-internals.js';

/** Middleware for a handler that the application routes itself. The conditions of one of its mappings have to hold. */
export function ownRoute(endpoint: Endpoint): (ctx: Context, next: Next) => unknown {
  const { method } = endpoint.subject;
  const faults = new FaultCollector();
  const alternatives = faults.attempt(nameOf(method), () => method.mappings.map(conditionsOf))!;
  faults.throwIfAny();
  if (alternatives.every(({ length }) => length === 0)) return (ctx, next) => serve(endpoint, ctx, next);

  const middleware = (ctx: Context, next: Next): unknown => {
    varyBy(alternatives.flat(), ctx);
    if (alternatives.some((conditions) => conditions.every((it) => holds(it, ctx)))) return serve(endpoint, ctx, next);
    if (hasLaterRoute(middleware, ctx)) return next();
    discardBodyAfterResponse(ctx);
    return refuserOf(endpoint.plan().services)(conditionRefusal(alternatives, ctx), ctx);
  };
  return middleware;
}

/** Whether the router goes on to another route for the method. A catch-all is none. */
function hasLaterRoute(middleware: unknown, ctx: Context): boolean {
  const layers = matchedLayers(ctx);
  const own = layers.findLastIndex(({ stack }) => stack.some((it) => it === middleware));
  return own >= 0 && layers.slice(own + 1).some((it) => it.methods.includes(ctx.method) && !takesEveryMethod(it));
}

function serve(endpoint: Endpoint, ctx: Context, next: Next): unknown {
  const path = pathOf(ctx);
  if (isPlainPath(path)) return endpoint.serve(ctx, next);
  const layer = currentLayer(ctx) as Layer | undefined;
  // No plain path leads to a route that has a `;` in its own text.
  const isWritten = typeof layer?.path === 'string' && layer.path.includes(';');
  return isWritten ? endpoint.serve(ctx, next) : admit(endpoint, { layer, path }, ctx, next);
}
