import { isDeepStrictEqual } from 'node:util';
import type { Context, Next } from 'koa';
import { canonicalPath } from '../http/url/path-variables.js';
import { isOwn } from './layers.js';
import { takeOffMatrixVariables } from './matrix-variables.js';
import { type Layer, routed, runLayers } from './router-internals.js';

/** The layer that a request has reached, and the path that it was routed by. Without a router there is no layer. */
export interface Arrival {
  readonly layer: Layer | undefined;
  readonly path: string;
}

/** The path that a request was first routed by, and its whole target. */
export interface Sent {
  readonly path: string;
  readonly target: string;
}

const rereading = new WeakMap<Context, Sent>();

export function sentBeforeRereading(ctx: Context): Sent | undefined {
  return rereading.get(ctx);
}

/** What a router has to be given to read a path as we do. It would leave a whole value undecoded for one stray `%`. */
function readablePath(path: string): string {
  return canonicalPath(path).replace(/%(?![\dA-F]{2})/g, '%25');
}

/**
 * Gives the router the plain path. It goes on from the first of its layers that reads that otherwise than the path as
 * sent; where none up to this one does, `proceed` is called.
 */
export async function reread(arrival: Arrival, ctx: Context, next: Next, proceed: () => unknown): Promise<unknown> {
  const { layer, path } = arrival;
  const layers = layer && layersToRun(layer, path, ctx);
  rereading.set(ctx, { path, target: ctx.originalUrl });
  const putBack = path.includes(';') ? takeOffMatrixVariables(ctx) : undefined;
  const leave = (): void => {
    if (rereading.delete(ctx)) putBack?.();
  };
  try {
    if (!layers) return await proceed();
    routed(ctx)._matchedParams = undefined;
    return await runLayers(layers, readablePath(path), ctx, () => {
      leave();
      return next();
    });
  } finally {
    leave();
  }
}

function layersToRun(reached: Layer, path: string, ctx: Context): Layer[] | undefined {
  const { router } = routed(ctx);
  if (router.exclusive && isOwn(reached)) return undefined;
  const plain = readablePath(path);
  const layersFor = (text: string): Layer[] =>
    router.match(text, ctx.method).pathAndMethod.slice(router.exclusive ? -1 : 0);
  const [ran, due] = [layersFor(path), layersFor(plain)];
  const paramsOf = (layer: Layer, text: string): unknown => layer.params(text, layer.captures(text), {});
  // One layer of ours may have handed over to another.
  const last = ran.includes(reached) ? ran.indexOf(reached) : ran.findLastIndex(isOwn);
  const first = ran
    .slice(0, last + 1)
    .findIndex((layer, at) => layer !== due[at] || !isDeepStrictEqual(paramsOf(layer, path), paramsOf(layer, plain)));
  return first < 0 ? undefined : due.slice(first);
}
