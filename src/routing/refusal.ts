import type { Context, Next } from 'koa';
import { refusals } from '../errors/faults.js';
import type { RequestError } from '../errors/request-error.js';
import type { LiveContainer } from '../handler/settings.js';
import { discardBodyAfterResponse } from '../http/body/discard-body.js';
import { parseMediaType } from '../http/media-type.js';
import { refuserOf } from '../pipeline/problems.js';
import { bareType } from '../responses/negotiation.js';
import { respondEmpty } from '../responses/set-body.js';
import { conditionRefusal } from './conditions.js';
import { acceptedBy } from './consumes.js';
import { findsLaterRoute, laterLayers } from './later-routers.js';
import { type Entry, isOwn } from './layers.js';
import { type Candidate, meetsConditions, type Route, takesBody, takesMethod } from './route.js';
import { type Layer, matchedLayers, routed, runLayers, takesEveryMethod } from './router-internals.js';

/** The routes that each request has passed over, so that the last mount to see it can answer for them all. */
const passedOver = new WeakMap<Context, readonly Route[]>();

/** For a request whose path has routes, none of which takes it. */
export async function giveWayOrRefuse(
  { layer, path, routes }: Entry & { readonly routes: readonly Route[] },
  ctx: Context,
  next: Next,
  container: LiveContainer,
): Promise<void> {
  const { method } = ctx;
  const { router } = routed(ctx);
  const all = [...(passedOver.get(ctx) ?? []), ...routes];
  passedOver.set(ctx, all);
  if (router.exclusive) {
    // It chose our layer, which takes every method, over a route of its own.
    const own = router.match(path, method).pathAndMethod.findLast((it) => !isOwn(it) && it.methods.length > 0);
    if (own) return runLayers([own], path, ctx, next);
  }
  const later = laterLayers(layer, path, ctx);
  const candidates = all.flatMap((route) => route.candidates);
  const forMethod = candidates.filter((candidate) => takesMethod(candidate, method));
  const mayBeLater = forMethod.length === 0 || later.some(({ methods }) => methods.includes(method));
  if (mayBeLater && (await findsLaterRoute(later, ctx, next))) return;

  discardBodyAfterResponse(ctx);
  const refuse = refuserOf(container.services);
  if (forMethod.length > 0) return refuse(refusalOf(forMethod, ctx), ctx);
  const allowed = allowedMethods(candidates, [...matchedLayers(ctx), ...later]);
  if (method !== 'OPTIONS') return refuse(refusals.methodNotAllowed(method, allowed), ctx);
  answerOptions(ctx, allowed, candidates);
}

function allowedMethods(candidates: readonly Candidate[], layers: readonly Layer[]): string[] {
  const methods = [
    ...candidates.flatMap(({ mapping }) => mapping.methods),
    // A layer for every method, such as ours or a guard on router.all, says nothing about what is allowed.
    ...layers.flatMap((layer) => (takesEveryMethod(layer) ? [] : layer.methods)),
  ];
  return [...new Set([...methods, ...(methods.includes('GET') ? ['HEAD'] : []), 'OPTIONS'])].sort();
}

function answerOptions(ctx: Context, allowed: readonly string[], candidates: readonly Candidate[]): void {
  respondEmpty(ctx, 200);
  ctx.set('Allow', allowed.join(', '));
  const formats = candidates.flatMap((candidate) =>
    takesMethod(candidate, 'PATCH') ? candidate.consumes.included : [],
  );
  if (formats.length > 0) ctx.set('Accept-Patch', [...new Set(formats)].join(', '));
}

/** Why handlers that take the request's method still do not take the request. */
function refusalOf(candidates: readonly Candidate[], ctx: Context): RequestError {
  const meant = candidates.filter((candidate) => meetsConditions(candidate, ctx));
  if (meant.length === 0) {
    return conditionRefusal(
      candidates.map(({ conditions }) => conditions),
      ctx,
    );
  }
  const consuming = meant.filter((candidate) => takesBody(candidate, ctx));
  if (consuming.length > 0) {
    ctx.vary('Accept');
    return refusals.notAcceptable([...new Set(consuming.flatMap(({ mapping }) => mapping.produces.map(bareType)))]);
  }
  const { type } = parseMediaType(ctx.req.headers['content-type']);
  return refusals.unsupportedMediaType({ source: 'body' }, type, acceptedBy(meant.map(({ consumes }) => consumes)));
}
