import Router from '@koa/router';
import type { Context, Next } from 'koa';
import type { LiveContainer } from '../handler/settings.js';
import { isPlainPath } from '../http/url/path-variables.js';
import { pathOf } from '../http/url/request-target.js';
import { isUntouched } from './layers.js';
import { Mount } from './mount.js';
import type { Candidate } from './route.js';
import { type Captures, routed, type RouterInternals } from './router-internals.js';
import { select } from './select.js';

type Dispatch = (ctx: Context, next: Next) => unknown;

/** The router of `routes()`. While it holds our layers alone, it goes straight to the one that matches. */
export class IndexedRouter extends Router {
  readonly mount: Mount;

  constructor(container: LiveContainer) {
    super();
    this.mount = new Mount(this as unknown as RouterInternals, container);
  }

  /** Where a plain path leads to a handler with nothing before it, there is no chain of middleware to compose. */
  override middleware(): ReturnType<Router['middleware']> {
    const general = super.middleware() as unknown as Dispatch;
    const dispatch: Dispatch = (ctx, next) => {
      try {
        const serve = this.#enterDirectly(ctx);
        return serve ? Promise.resolve(serve(ctx, next)) : general(ctx, next);
      } catch (error) {
        return Promise.reject(error);
      }
    };
    return Object.assign(dispatch, { router: this }) as unknown as ReturnType<Router['middleware']>;
  }

  override match(path: string, method: string): ReturnType<Router['match']> {
    if (!this.#isAsBuilt()) return super.match(path, method);
    const { spare, layers } = this.mount;
    const [best] = spare.placement.matches(path);
    const found = (best ? [layers.get(best.placed.template.source)] : []) as unknown as Router['stack'];
    return { path: found, pathAndMethod: [...found], route: best !== undefined };
  }

  /** The application can reach this router, and add to it. */
  #isAsBuilt(): boolean {
    return this.stack.length === this.mount.layers.size + 1;
  }

  /** Gives the handler that has been entered; undefined where the router has to do it. */
  #enterDirectly(ctx: Context): Dispatch | undefined {
    const path = pathOf(ctx);
    if (!this.#isAsBuilt() || this.host !== undefined || routed(ctx).newRouterPath || !isPlainPath(path)) {
      return undefined;
    }
    const { placement } = this.mount.spare;
    const captures: string[] = [];
    const sole = placement.sole(path, captures);
    if (sole) {
      const chosen = sole.route.select(ctx);
      return chosen && this.#enter(chosen, captures, path, ctx);
    }
    const matches = placement.matches(path);
    const chosen = select(matches, ctx);
    const match = matches.find(({ placed }) => placed.template.source === chosen?.template.source);
    return chosen && match && this.#enter(chosen, [...match.captures], path, ctx);
  }

  /** Leaves on the context all that the router's own dispatch would. */
  #enter({ template, endpoint }: Candidate, captures: Captures, path: string, ctx: Context): Dispatch | undefined {
    const layer = this.mount.layers.get(template.source)!;
    if (!isUntouched(layer)) return undefined;
    const state = routed(ctx);
    if (state.matched) state.matched.push(layer);
    else state.matched = [layer];
    state.router = this.mount.router;
    state.routeMatched = true;
    state.captures = captures;
    state.params = state.request.params = layer.params(path, captures, state.params);
    state.routerPath = state._matchedRoute = layer.path;
    if (state.routerName !== undefined) state.routerName = undefined;
    return endpoint.serve;
  }
}
