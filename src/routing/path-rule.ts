/*
 * A guard and the handler behind it never read one path in two ways:
 *
 * - `matrixVariables()` takes `;…` off the URL before any guard has seen it, which leaves nothing to do here.
 * - Without it, a path with `;` is redirected to its plain form, so that every guard sees it again.
 * - A handler that takes matrix variables cannot do without them. It keeps those that no guard's literal text can be
 *   fooled by, in variable segments, and those of the last segment; and its router is made to read the plain path.
 */
import type { Context, Next } from 'koa';
import { refusals } from '../errors/faults.js';
import { discardBodyAfterResponse } from '../http/body/discard-body.js';
import { isPlainPath, variableSpans } from '../http/url/path-variables.js';
import type { Endpoint } from '../pipeline/endpoint.js';
import { refuserOf } from '../pipeline/problems.js';
import { respondEmpty } from '../responses/set-body.js';
import { plainLocation } from './plain-location.js';
import { type Arrival, reread, type Sent, sentBeforeRereading } from './rereading.js';
import type { Layer } from './router-internals.js';

export function takesMatrixVariables(endpoint: Endpoint): boolean {
  const { list, model } = endpoint.plan();
  return [list, ...model.methods.map((method) => method.list)].some(({ planned }) =>
    planned.some(
      ({ parameter, chosen }) =>
        parameter.decorators.some(({ name }) => name === 'MatrixVariable') ||
        chosen.resolver.describeParameter?.(parameter)?.in === 'matrix',
    ),
  );
}

/** Serves a request that has been routed to a handler, or sends it round again. */
export function admit(endpoint: Endpoint, arrival: Arrival, ctx: Context, next: Next): unknown {
  const { path } = arrival;
  const sent = sentBeforeRereading(ctx);
  if (sent) return serveOrRedirect(endpoint, arrival.layer, sent, ctx, next);
  if (isPlainPath(path)) return endpoint.serve(ctx, next);
  const target = ctx.originalUrl;
  const finish = (): unknown => serveOrRedirect(endpoint, arrival.layer, { path, target }, ctx, next);
  return path.includes(';') && !takesMatrixVariables(endpoint) ? finish() : reread(arrival, ctx, next, finish);
}

function serveOrRedirect(endpoint: Endpoint, layer: Layer | undefined, sent: Sent, ctx: Context, next: Next): unknown {
  const kept = takesMatrixVariables(endpoint) ? segmentsThatMayHaveVariables(layer, sent.path) : new Set<number>();
  const segments = sent.path.split('/').reverse();
  if (segments.every((segment, index) => kept.has(index) || !segment.includes(';'))) return endpoint.serve(ctx, next);
  discardBodyAfterResponse(ctx);
  const location = plainLocation(sent.target, kept);
  if (location === undefined) {
    // The application's own rewriting put it there, and would do so again after a redirect.
    const refusal = refusals.malformed({ source: 'path' }, 'a plain path', 'it has a ; that the route does not take');
    return refuserOf(endpoint.plan().services)(refusal, ctx);
  }
  respondEmpty(ctx, 308);
  return ctx.set('Location', location);
}

/** Counted from the end. */
function segmentsThatMayHaveVariables(layer: Layer | undefined, path: string): Set<number> {
  const last = path.split('/').length - 1;
  const indexes = new Set([0]);
  for (const [start, end] of layer ? variableSpans(layer, path).values() : []) {
    for (let index = start; index < end; index++) indexes.add(last - index);
  }
  return indexes;
}
