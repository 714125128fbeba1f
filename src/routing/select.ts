import type { Context } from 'koa';
import type { Match } from './placement.js';
import { type Candidate, type Route, takesMethod } from './route.js';

/** The handler that takes the request, from the most specific route that has one. */
export function select(matches: readonly Match[], ctx: Context): Candidate | undefined {
  for (const { placed } of matches) {
    const chosen = placed.route.select(ctx);
    if (matches.length > 1 && asksAccept(placed.route, chosen, ctx) && hasFallback(placed.route, matches, ctx)) {
      ctx.vary('Accept');
    }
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
