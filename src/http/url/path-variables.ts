import type { Context } from 'koa';
import { exceeded, type Limits } from '../limits.js';
import { MultiValueMap } from '../multi-value-map.js';
import { percentDecode } from './percent-encoding.js';
import { pathOf } from './request-target.js';

export type PathVariables = Readonly<Record<string, string | undefined>>;

/** The part of a @koa/router layer that tells where its variables stand. */
interface MatchedLayer {
  readonly path: unknown;
  readonly regexp: RegExp;
  readonly paramNames: readonly { readonly name: string }[];
}

/** What @koa/router leaves on the context. */
interface Routed {
  readonly params?: PathVariables;
  readonly captures?: readonly (string | undefined)[];
  readonly matched?: readonly MatchedLayer[];
  readonly routerPath?: unknown;
}

let lastPlainPath = '';

/** Whether a path has neither escapes nor matrix variables. Routing asks this of one path many times. */
export function isPlainPath(path: string): boolean {
  if (path === lastPlainPath) return true;
  if (path.includes('%') || path.includes(';')) return false;
  lastPlainPath = path;
  return true;
}

/** The form in which routes are matched: no matrix variables, and escapes in upper case. */
export function canonicalPath(path: string): string {
  if (isPlainPath(path)) return path;
  return path.replace(/;[^/]*/g, '').replace(/%[0-9a-f]{2}/gi, (escape) => escape.toUpperCase());
}

function currentLayer({ matched, routerPath }: Routed): MatchedLayer | undefined {
  return matched?.findLast((layer) => layer.path === routerPath);
}

function decodeAsTheRouterDoes(capture: string): string {
  try {
    return decodeURIComponent(capture);
  } catch {
    return capture;
  }
}

/** `ctx.params`, but strictly decoded and without matrix variables. What middleware changed there is kept. */
export function readPathVariables(ctx: Context): PathVariables {
  const routed = ctx as Routed;
  const params = routed.params ?? {};
  if (isPlainPath(pathOf(ctx))) return params;
  const variables = { ...params };
  currentLayer(routed)?.paramNames.forEach(({ name }, index) => {
    const capture = routed.captures?.[index];
    if (!capture) return;
    const value = percentDecode(canonicalPath(capture), { source: 'path', name });
    if (params[name] === decodeAsTheRouterDoes(capture)) variables[name] = value;
  });
  return variables;
}

/** Splits before it decodes, so that an escaped `;`, `,` or `=` is data. */
export function parseMatrixSegment(segment: string, limits: Limits, splitValues = true): MultiValueMap {
  const variables = new MultiValueMap();
  let count = 0;
  for (const pair of segment.split(';').slice(1)) {
    if (pair === '') continue;
    const equals = pair.includes('=') ? pair.indexOf('=') : pair.length;
    const name = percentDecode(pair.slice(0, equals), { source: 'matrix' });
    const place = { source: 'matrix', name };
    const values = pair.slice(equals + 1);
    for (const value of splitValues ? values.split(',') : [values]) {
      if (++count > limits.parameters) throw exceeded(limits, 'parameters', place);
      variables.add(name, percentDecode(value, place));
    }
  }
  return variables;
}

/** The raw segments of the path: all of them, or those that a path variable covers. */
export function pathSegments(ctx: Context, pathVariable?: string): string[] {
  const segments = ctx.path.split('/');
  if (pathVariable === undefined) return segments;
  const layer = currentLayer(ctx as Routed);
  if (!layer) return [];
  // A segment with several variables is one router parameter, named after its template.
  const index = layer.paramNames.findIndex(({ name }) => name === pathVariable || name.includes(`{${pathVariable}}`));
  const path = canonicalPath(ctx.path);
  const span =
    index < 0 ? undefined : new RegExp(layer.regexp, `${layer.regexp.flags}d`).exec(path)?.indices?.[index + 1];
  if (!span) return [];
  const [first, last] = span.map((offset) => path.slice(0, offset).split('/').length) as [number, number];
  return segments.slice(first - 1, last);
}
