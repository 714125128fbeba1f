import Router from '@koa/router';
import type { Context, Next } from 'koa';
import { canonicalPath, isPlainPath } from '../http/url/path-variables.js';
import { pathOf } from '../http/url/request-target.js';
import { type Layer, ROUTE } from './layers.js';
import { SegmentTree } from './segment-tree.js';

interface Candidate {
  readonly layer: Layer;
  readonly order: number;
  /** Set where the layer is ours and the tree alone decides on it: it has no pattern and no trailing slash. */
  readonly variables: readonly string[] | undefined;
}

/** What @koa/router reads from a context, and leaves on it. */
interface Routed {
  readonly request: { params?: Record<string, string> };
  readonly newRouterPath?: string;
  matched?: Layer[];
  router?: unknown;
  routeMatched?: boolean;
  captures?: string[];
  params?: Record<string, string>;
  routerPath?: unknown;
  routerName?: string | undefined;
  _matchedRoute?: unknown;
}

type Dispatch = (ctx: Context, next: Next) => unknown;

/** A @koa/router that finds its candidates in a tree of path segments, where the original tries every route. */
export class IndexedRouter extends Router {
  #tree = new SegmentTree<Candidate>(false);
  #indexed = 0;
  #ignoreCase = false;
  /** The tree knows the routes without one. */
  #hasPrefix = false;

  /** To be called after the stack has changed. */
  reindex(ignoreCase: boolean): void {
    this.#tree = new SegmentTree(ignoreCase);
    this.#indexed = this.stack.length;
    this.#ignoreCase = ignoreCase;
    this.stack.forEach((layer: Layer, order) => {
      const template = layer[ROUTE]?.template;
      const isSimple = template?.segments.every((it) => it.kind === 'variable' || (it.kind === 'literal' && it.text));
      this.#tree.add(template?.segments, { layer, order, variables: isSimple ? template?.variables : undefined });
    });
  }

  override prefix(prefix: string): ReturnType<Router['prefix']> {
    this.#hasPrefix = true;
    return super.prefix(prefix);
  }

  /** Where a plain path leads to one layer and nothing else, there is no chain of middleware to compose. */
  override middleware(): ReturnType<Router['middleware']> {
    const general = super.middleware() as unknown as Dispatch;
    const dispatch: Dispatch = (ctx, next) => {
      const layer = this.#enterSoleLayer(pathOf(ctx), ctx as Routed);
      if (!layer) return general(ctx, next);
      try {
        return Promise.resolve((layer.stack[0] as unknown as Dispatch)(ctx, next));
      } catch (error) {
        return Promise.reject(error);
      }
    };
    return Object.assign(dispatch, { router: this }) as unknown as ReturnType<Router['middleware']>;
  }

  override match(path: string, method: string): ReturnType<Router['match']> {
    if (this.#hasPrefix) return super.match(path, method);
    // The application can reach this router, and add to it.
    if (this.#indexed !== this.stack.length) this.reindex(this.#ignoreCase);
    const candidates = this.#tree.candidates(canonicalPath(path)).sort((a, b) => a.order - b.order);
    const result: ReturnType<Router['match']> = { path: [], pathAndMethod: [], route: false };
    for (const { layer } of candidates) {
      if (!layer.match(path)) continue;
      result.path.push(layer);
      const isRoute = layer.methods.length > 0;
      if (isRoute && !layer[ROUTE] && !layer.methods.includes(method)) continue;
      result.pathAndMethod.push(layer);
      result.route ||= isRoute;
    }
    return result;
  }

  /** Leaves on the context all that the router's own dispatch would. */
  #enterSoleLayer(path: string, ctx: Routed): Layer | undefined {
    const isAsBuilt = !this.#hasPrefix && this.#indexed === this.stack.length && this.host === undefined;
    if (!isAsBuilt || ctx.newRouterPath || !isPlainPath(path)) return undefined;
    const captures: string[] = [];
    const sole = this.#tree.sole(path, captures);
    if (!sole?.variables || sole.layer.stack.length !== 1) return undefined;
    const { layer, variables } = sole;
    const params: Record<string, string> = ctx.params === undefined ? {} : { ...ctx.params };
    for (let index = 0; index < variables.length; index++) params[variables[index]!] = captures[index]!;
    if (ctx.matched) ctx.matched.push(layer);
    else ctx.matched = [layer];
    ctx.router = this;
    ctx.routeMatched = true;
    ctx.captures = captures;
    ctx.params = ctx.request.params = params;
    ctx.routerPath = ctx._matchedRoute = layer.path;
    if (ctx.routerName !== undefined) ctx.routerName = undefined;
    return layer;
  }
}
