import { METHODS } from 'node:http';
import type { Context, Middleware } from 'koa';
import { decodeAsTheRouterDoes } from '../http/url/path-variables.js';
import { decoded, type PlacedPath } from './placed-path.js';
import type { Placement } from './placement.js';
import { type Captures, type Layer, type ParamHandler, routed, type RouterInternals } from './router-internals.js';

/**
 * A layer of ours. A parent router takes copies of its child's layers, once, and tells nobody; so a layer holds no route,
 * and looks its own up for each request. Of a mount's layers only that of the most specific path matches, which
 * leaves an exclusive router no wrong choice.
 */
export interface OwnLayer extends Layer {
  placement: Placement;
  /** The part of `path` that follows the prefix. */
  ending: string;
  /** The source of its template. The spare layer and the gate have none. */
  source: string | undefined;
  /** What `router.param` has given it. */
  paramHandlers: readonly (readonly [string, ParamHandler])[];
  /** On the spare layer: the sources that have layers beside it. */
  covered: ReadonlySet<string>;
  /** Its middleware, where that leads straight to ours. */
  direct: Middleware | undefined;
  readonly placementAt: (prefix: string) => Placement;
}

/** The layer that a request has entered, and the path that it was routed by, which middleware may since have changed. */
export interface Entry {
  readonly layer: OwnLayer;
  readonly path: string;
}

/** It rides on the captures, since those are all that a router passes from a layer to the context. */
const ENTRY = Symbol('entry');
type MarkedCaptures = Captures & { [ENTRY]?: Entry };

export function entryOf(ctx: Context): Entry {
  return (routed(ctx).captures as MarkedCaptures)[ENTRY]!;
}

export function isOwn(layer: Layer): layer is OwnLayer {
  return 'placementAt' in layer;
}

/** Whether nothing has been put in front of our middleware, or around it. */
export function isUntouched({ stack, direct }: OwnLayer): boolean {
  return stack.length === 1 && stack[0] === direct;
}

function place(layer: OwnLayer, prefix: string): OwnLayer {
  layer.placement = layer.placementAt(prefix);
  layer.path = prefix + layer.ending || '/';
  const placed = layer.source === undefined ? undefined : layer.placement.paths.get(layer.source);
  if (placed) [layer.regexp, layer.paramNames] = [placed.regexp, placed.paramNames];
  return layer;
}

/** Properties of each layer rather than of a class, since those are what a parent router copies. */
const OVERRIDES: Pick<Layer, 'match' | 'captures' | 'params' | 'param' | 'setPrefix'> & ThisType<OwnLayer> = {
  match(path) {
    const best = this.placement.matches(path)[0]?.placed.template.source;
    return best !== undefined && (this.source === undefined ? !this.covered.has(best) : this.source === best);
  },

  captures(path) {
    const match = this.placement.matches(path).find(({ placed }) => placed.template.source === this.source);
    const captures: MarkedCaptures = match ? match.captures.slice() : [];
    captures[ENTRY] = { layer: this, path };
    return captures;
  },

  params(_path, captures, existing) {
    const params = existing === undefined ? {} : { ...existing };
    for (let index = 0; index < captures.length; index++) {
      const capture = captures[index];
      if (capture !== undefined) {
        params[this.paramNames[index]!.name] = decodeAsTheRouterDoes(capture) ?? decoded(capture) ?? capture;
      }
    }
    return params;
  },

  param(name, handler) {
    // Copies of a layer share its lists.
    this.paramHandlers = [...this.paramHandlers, [name, handler]];
    this.stack = [...this.stack];
    return (Object.getPrototypeOf(this) as Layer).param.call(this, name, handler);
  },

  setPrefix(prefix) {
    return place(this, prefix + (this.path === '/' ? '' : this.path.slice(0, this.path.length - this.ending.length)));
  },
};

function copyOf(layer: OwnLayer, changes: Partial<OwnLayer>): OwnLayer {
  return Object.assign(Object.create(Object.getPrototypeOf(layer) as object) as OwnLayer, layer, changes);
}

/** Adds the layer that stands for routes with none of their own. It takes every method, so that it can answer 405. */
export function registerSpare(
  router: RouterInternals,
  dispatch: Middleware,
  placementAt: (prefix: string, layer: Layer) => Placement,
): OwnLayer {
  const layer = router.register('/', METHODS, dispatch);
  const paramHandlers = Object.entries(router.params).flatMap(([name, handlers]) =>
    [handlers].flat().map((handler) => [name, handler] as const),
  );
  const spare = Object.assign(layer as OwnLayer, OVERRIDES, {
    ending: '/*',
    source: undefined,
    paramNames: [],
    paramHandlers,
    covered: new Set<string>(),
    stack: layer.stack.slice(-1),
    direct: dispatch,
    placementAt: (prefix: string) => placementAt(prefix, layer),
  });
  return place(spare, router.opts.prefix ?? '');
}

/** A layer for a path, with the prefix and the `router.param` handlers of another. */
export function layerBeside(model: OwnLayer, { template, ending }: PlacedPath): OwnLayer {
  // A tracer wraps each function once, and only those that are there when the router is used. This passes that on.
  const dispatch = model.stack.at(-1)!;
  const stack: Middleware[] = [(ctx, next) => dispatch(ctx, next)];
  const direct = dispatch === model.direct ? stack[0] : undefined;
  const layer = copyOf(model, { source: template.source, ending, stack, direct, paramHandlers: [] });
  place(layer, model.placement.prefix.text);
  for (const [name, handler] of model.paramHandlers) layer.param(name, handler);
  return layer;
}

/** Middleware for the front of a router, which runs for our paths where they have a `;`. */
export function gateBeside(spare: OwnLayer, middleware: Middleware): OwnLayer {
  function match(this: OwnLayer, path: string): boolean {
    return path.includes(';') && this.placement.matches(path).length > 0;
  }
  return copyOf(spare, { methods: [], stack: [middleware], match });
}
