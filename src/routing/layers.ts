import { METHODS } from 'node:http';
import type Router from '@koa/router';
import type { Context, Next } from 'koa';
import { canonicalPath } from '../http/url/path-variables.js';
import { percentDecode } from '../http/url/percent-encoding.js';
import type { Settings } from '../handler/settings.js';
import type { Segment } from './path-template.js';
import type { Route } from './route.js';

export const ROUTE = Symbol('route');

/** A layer of @koa/router. Ours carry their route, and keep it when a parent router clones them. */
export type Layer = Router['stack'][number] & { [ROUTE]?: Route };

type PatternSegment = Extract<Segment, { kind: 'pattern' }>;

/** A path that cannot be decoded still matches; the parameter that asks for it gives the 400. */
function decoded(capture: string): string {
  try {
    return percentDecode(capture, { source: 'path' });
  } catch {
    return capture;
  }
}

function matchSegment(
  layer: Layer,
  captures: readonly string[],
  { name, regexp }: PatternSegment,
): RegExpExecArray | null {
  return regexp.exec(decoded(captures[layer.paramNames.findLastIndex((key) => key.name === name)] ?? ''));
}

/**
 * Registers a route for every method, so that it can answer 405 itself. The layer's own methods are replaced with
 * ones that pass over matrix variables and know inline patterns, neither of which the router does.
 */
export function registerLayer(
  router: Router,
  route: Route,
  serve: (ctx: Context, next: Next) => unknown,
  settings: Settings,
): Layer {
  const { segments, routerPath: exactPath } = route.template;
  const routerPath = settings.ignoreTrailingSlash ? exactPath.replace(/(?<=.)\/$/, '') : exactPath;
  // A strict '/' under a prefix would need the trailing slash.
  const strict = !settings.ignoreTrailingSlash && routerPath !== '/';
  const options = { sensitive: !settings.ignoreCase, strict, end: true, name: undefined };
  const layer = router.register(routerPath, METHODS, serve as never, options) as Layer;
  const patterns = segments.filter((segment) => segment.kind === 'pattern');
  const inherited = Object.getPrototypeOf(layer) as Layer;

  layer[ROUTE] = route;
  layer.captures = function (this: Layer, path) {
    return inherited.captures.call(this, canonicalPath(path));
  };
  layer.match = function (this: Layer, path) {
    if (!this.regexp.test(canonicalPath(path))) return false;
    return patterns.every((segment) => matchSegment(this, this.captures(path), segment));
  };
  const mixed = patterns.filter(({ pieces }) => pieces.length > 1);
  if (mixed.length === 0) return layer;
  layer.params = function (this: Layer, path, captures, existing) {
    const params = inherited.params.call(this, path, captures, existing);
    for (const segment of mixed) {
      const groups = matchSegment(this, captures, segment)?.groups ?? {};
      delete params[segment.name];
      segment.pieces.forEach(
        (piece, index) => typeof piece !== 'string' && (params[piece.name] = groups[`v${index}`]!),
      );
    }
    return params;
  };
  return layer;
}
