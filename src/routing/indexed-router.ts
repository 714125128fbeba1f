import Router from '@koa/router';
import type { Context, Next } from 'koa';
import type { LiveContainer } from '../handler/settings.js';
import { isPlainPath } from '../http/url/path-variables.js';
import { pathOf } from '../http/url/request-target.js';
import { isUntouched } from './layers.js';
import { Mount } from './mount.js';
import { type Params, routed, type RouterInternals } from './router-internals.js';

type Dispatch = (ctx: Context, next: Next) => unknown;

/** The router of `routes()`. While it holds our layers alone, it goes straight to the one that matches. */
export class IndexedRouter extends Router {
  readonly mount: Mount;

  constructor(container: LiveContainer) {
    super();
    this.mount = new Mount(this as unknown as RouterInternals, container);
  }

  /** Where a plain path leads to one handler and nothing else, there is no chain of middleware to compose. */
  override middleware(): ReturnType<Router['middleware']> {
    const general = super.middleware() as unknown as Dispatch;
    const dispatch: Dispatch = (ctx, next) => {
      try {
        const serve = this.#enterSoleLayer(ctx);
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
    const found = (best ? [layers.get(best.template.source)] : []) as unknown as Router['stack'];
    return { path: found, pathAndMethod: [...found], route: best !== undefined };
  }

  /** The application can reach this router, and add to it. */
  #isAsBuilt(): boolean {
    return this.stack.length === this.mount.layers.size + 1;
  }

  /** Leaves on the context all that the router's own dispatch would. */
  #enterSoleLayer(ctx: Context): Dispatch | undefined {
    const { placement } = this.mount.spare;
    const state = routed(ctx);
    const path = pathOf(ctx);
    if (!this.#isAsBuilt() || this.host !== undefined || state.newRouterPath || !isPlainPath(path)) return undefined;
    const captures: string[] = [];
    const placed = placement.sole(path, captures);
    const layer = placed?.isSimple && this.mount.layers.get(placed.template.source);
    const chosen = layer && isUntouched(layer) && placed.route.select(ctx);
    if (!chosen) return undefined;
    const { variables } = placed.template;
    const params: Params = state.params === undefined ? {} : { ...state.params };
    for (let index = 0; index < variables.length; index++) params[variables[index]!] = captures[index]!;
    if (state.matched) state.matched.push(layer);
    else state.matched = [layer];
    state.router = this.mount.router;
    state.routeMatched = true;
    state.captures = captures;
    state.params = state.request.params = params;
    state.routerPath = state._matchedRoute = layer.path;
    if (state.routerName !== undefined) state.routerName = undefined;
    return chosen.endpoint.serve;
  }
}
