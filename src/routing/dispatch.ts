import type { Context, Next } from 'koa';
import { type LiveContainer, SETTINGS } from '../handler/settings.js';
import { untilBodyIsKnown } from '../http/transport.js';
import { entryOf, layerBeside, type OwnLayer } from './layers.js';
import { admit, takesMatrixVariables } from './path-rule.js';
import { giveWayOrRefuse } from './refusal.js';
import { reread } from './rereading.js';
import type { Route } from './route.js';
import { routed, runLayers } from './router-internals.js';
import { select } from './select.js';

/** The middleware of our layers. It chooses among all the routes that match, and hands over to the chosen one's layer. */
export function dispatch(ctx: Context, next: Next, container: LiveContainer, hasWaited = false): unknown {
  const entry = entryOf(ctx);
  const { layer, path } = entry;
  const matches = layer.placement.matches(path);
  // The controller was unloaded while middleware was waiting.
  if (matches.length === 0) return next();
  const chosen = select(matches, ctx);
  if (!chosen) {
    const routes = matches.map(({ placed }) => placed.route);
    const waiting = hasWaited ? undefined : untilUntypedBodyIsKnown(routes, ctx, container);
    if (waiting) return waiting.then(() => dispatch(ctx, next, container, true));
    return giveWayOrRefuse({ layer, path, routes }, ctx, next, container);
  }
  const { source } = chosen.template;
  if (source !== layer.source) return runLayers([layerFor(source, layer, ctx)], path, ctx, next);
  return admit(chosen.endpoint, entry, ctx, next);
}

/** A body of unknown length may prove empty, and then it needs no type. */
function untilUntypedBodyIsKnown(
  routes: readonly Route[],
  ctx: Context,
  container: LiveContainer,
): Promise<void> | undefined {
  if (ctx.req.headers['content-type'] !== undefined || !routes.some((route) => route.takes(ctx.method))) {
    return undefined;
  }
  return untilBodyIsKnown(ctx.req, container.services.get(SETTINGS).limits.stallMillis);
}

/** A parent router has no layer for a route that was bound after it took its copies. */
function layerFor(source: string, entered: OwnLayer, ctx: Context): OwnLayer {
  const layers = routed(ctx).router.stack as OwnLayer[];
  const own = layers.find((layer) => layer.source === source && layer.placement === entered.placement);
  return own ?? layerBeside(entered, entered.placement.paths.get(source)!);
}

/** Takes a handler's matrix variables off the path before the guards of its router have seen them. */
export function passGate(ctx: Context, next: Next, container: LiveContainer): unknown {
  // Such a router runs no further layer.
  if (routed(ctx).router.exclusive) return dispatch(ctx, next, container);
  const entry = entryOf(ctx);
  const chosen = select(entry.layer.placement.matches(entry.path), ctx);
  return chosen && takesMatrixVariables(chosen.endpoint) ? reread(entry, ctx, next, next) : next();
}
