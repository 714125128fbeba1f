import type { Context, Next } from 'koa';
import { type LiveContainer, SETTINGS } from '../handler/settings.js';
import { untilBodyIsKnown } from '../http/transport.js';
import { entryOf, layerBeside, type OwnLayer } from './layers.js';
import { admit, takesMatrixVariables } from './path-rule.js';
import type { Match } from './placement.js';
import { giveWayOrRefuse } from './refusal.js';
import { reread } from './rereading.js';
import { type Candidate, type Route, takesMethod } from './route.js';
import { routed, runLayers } from './router-internals.js';

/** The handler that takes the request, from the most specific route that has one. */
export function select(matches: readonly Match[], ctx: Context): Candidate | undefined {
  for (const { placed } of matches) {
    const chosen = placed.route.select(ctx);
    if (matches.length > 1 && asksAccept(placed.route, chosen, ctx) && hasFallback(placed.route, matches, ctx))
      ctx.vary('Accept');
    if (chosen) return chosen;
  }
  return undefined;
}

function asksAccept({ candidates }: Route, chosen: Candidate | undefined, { method }: Context): boolean {
  if (chosen) return chosen.mapping.produces.length > 0;
  return candidates.some((candidate) => candidate.mapping.produces.length > 0 && takesMethod(candidate, method));
}

function hasFallback(route: Route, matches: readonly Match[], { method }: Context): boolean {
  const later = matches.slice(matches.findLastIndex(({ placed }) => placed.route === route) + 1);
  return later.some(({ placed }) => placed.route.takes(method));
}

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
  if (ctx.req.headers['content-type'] !== undefined || !routes.some((route) => route.takes(ctx.method)))
    return undefined;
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
