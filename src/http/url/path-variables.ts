import type { Context } from 'koa';
import { exceeded, type Limits } from '../limits.js';
import { MultiValueMap } from '../multi-value-map.js';
import { percentDecode } from './percent-encoding.js';
import { pathOf } from './request-target.js';

export type PathVariables = Readonly<Record<string, string | undefined>>;

/** The part of a @koa/router layer that tells where its variables stand. */
export interface MatchedLayer {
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

/** The path that each request had before its matrix variables were taken off. */
export const PATHS_AS_SENT = new WeakMap<Context, string>();

const ODD_ESCAPE = /%(?![\dA-F]{2})/;

/** Whether a path can be read in one way only: it has no `;`, and each `%` begins an escape in upper case. */
export function isPlainPath(path: string): boolean {
  return !path.includes(';') && !(path.includes('%') && ODD_ESCAPE.test(path));
}

export function withoutMatrixVariables(path: string): string {
  return path.replace(/;[^/]*/g, '');
}

/** The form in which routes are matched: no matrix variables, and escapes in upper case. */
export function canonicalPath(path: string): string {
  if (isPlainPath(path)) return path;
  return withoutMatrixVariables(path).replace(/%[0-9a-f]{2}/gi, (escape) => escape.toUpperCase());
}

export function currentLayer(ctx: Context): MatchedLayer | undefined {
  const { matched, routerPath } = ctx as Routed;
  // @koa/router 13.0.0 nests each later router's list.
  return matched?.flat().findLast((layer) => layer.path === routerPath);
}

/** Undefined where @koa/router gives up, and leaves the text as it was sent. */
export function decodeAsTheRouterDoes(capture: string): string | undefined {
  try {
    return capture.includes('%') ? decodeURIComponent(capture) : capture;
  } catch {
    return undefined;
  }
}

function isUndecoded(capture: string | undefined): capture is string {
  return capture !== undefined && decodeAsTheRouterDoes(capture) === undefined;
}

/** `ctx.params`, but refused where they are not text. What middleware changed there is kept. */
export function readPathVariables(ctx: Context): PathVariables {
  const routed = ctx as Routed;
  const params = routed.params ?? {};
  if (!routed.captures?.some(isUndecoded)) return params;
  const variables = { ...params };
  currentLayer(ctx)?.paramNames.forEach(({ name }, index) => {
    const capture = routed.captures?.[index];
    if (!isUndecoded(capture)) return;
    const value = percentDecode(capture, { source: 'path', name });
    if (params[name] === capture) variables[name] = value;
  });
  return variables;
}

/** A variable as it was sent, still encoded. Undefined where that is unknown, or middleware has changed the variable. */
export function rawPathVariable(ctx: Context, name: string): string | undefined {
  const { params, captures } = ctx as Routed;
  const index = currentLayer(ctx)?.paramNames.findIndex((key, at) => key.name === name && captures?.[at]) ?? -1;
  const capture = captures?.[index];
  return capture !== undefined && decodeAsTheRouterDoes(capture) === params?.[name] ? capture : undefined;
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

/** Where in `path.split('/')` each variable stands: from its first segment up to, and not including, an end. */
export function variableSpans(layer: MatchedLayer, path: string): Map<string, [number, number]> {
  const canonical = canonicalPath(path);
  const offsets = new RegExp(layer.regexp, `${layer.regexp.flags}d`).exec(canonical)?.indices;
  const segmentsUpTo = (offset: number): number => canonical.slice(0, offset).split('/').length;
  const spans = new Map<string, [number, number]>();
  layer.paramNames.forEach(({ name }, index) => {
    const span = offsets?.[index + 1];
    if (span) spans.set(name, [segmentsUpTo(span[0]) - 1, segmentsUpTo(span[1])]);
  });
  return spans;
}

/** The segments of the path with their matrix variables: all of them, or those that a path variable covers. */
export function pathSegments(ctx: Context, pathVariable?: string): string[] {
  const path = pathOf(ctx);
  const sent = (PATHS_AS_SENT.get(ctx) ?? path).split('/');
  if (pathVariable === undefined) return sent;
  const layer = currentLayer(ctx);
  const span = layer && variableSpans(layer, path).get(pathVariable);
  return span ? alignedWith(path, sent).slice(...span) : [];
}

/** Each segment of a path as it was sent. From the end, since a mount cuts off the start and a rewrite moves things. */
function alignedWith(path: string, sent: readonly string[]): string[] {
  const plain = sent.map(withoutMatrixVariables);
  const segments = withoutMatrixVariables(path).split('/');
  for (let at = segments.length - 1, before = sent.length; at > 0 && before > 0; at--) {
    const found = segments[at] === '' ? -1 : plain.lastIndexOf(segments[at]!, before - 1);
    if (found < 0) continue;
    segments[at] = sent[found]!;
    before = found;
  }
  return segments;
}
