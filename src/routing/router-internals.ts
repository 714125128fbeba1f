import type { Context, Middleware, Next } from 'koa';
import compose from 'koa-compose';

// What is relied on of @koa/router's insides. It holds from version 10 to 15.

export type Params = Record<string, string>;
export type Captures = (string | undefined)[];
export type ParamHandler = (value: string, ctx: Context, next: Next) => unknown;

/** A route of a router, or middleware that it uses, which has no methods. */
export interface Layer {
  path: string;
  regexp: RegExp;
  paramNames: readonly { readonly name: string }[];
  methods: readonly string[];
  stack: Middleware[];
  readonly name?: string | undefined;
  match(path: string): boolean;
  captures(path: string): Captures;
  params(path: string, captures: Captures, existing?: Params): Params;
  param(name: string, handler: ParamHandler): Layer;
  setPrefix(prefix: string): Layer;
}

export type LayerClass = new (path: string, methods: string[], stack: Middleware[], options: object) => Layer;

export interface Matched {
  readonly path: Layer[];
  readonly pathAndMethod: Layer[];
  readonly route: boolean;
}

export interface RouterInternals {
  readonly opts: { readonly prefix?: string; readonly routerPath?: string };
  readonly exclusive?: boolean;
  readonly params: Record<string, ParamHandler | ParamHandler[]>;
  stack: Layer[];
  register(path: string, methods: readonly string[], middleware: Middleware): Layer;
  match(path: string, method: string): Matched;
  /** Version 10 has none. */
  matchHost?(host: string): boolean;
}

/** What a router reads from a context, and leaves on it. */
export interface Routed {
  readonly request: { params?: Params };
  readonly newRouterPath?: string;
  matched: Layer[];
  router: RouterInternals;
  routeMatched?: boolean;
  captures: Captures;
  params?: Params;
  routerPath?: string | undefined;
  routerName?: string | undefined;
  _matchedRoute?: string | undefined;
  /** The `router.param` handlers that have run. */
  _matchedParams?: unknown;
}

export function routed(ctx: Context): Routed {
  return ctx as unknown as Routed;
}

/** The layers that have matched the request's path so far. Version 13.0.0 nests each later router's list. */
export function matchedLayers(ctx: Context): Layer[] {
  return (ctx as Partial<Routed>).matched?.flat() ?? [];
}

/** Such a layer may be a route, a guard or a catch-all. */
export function takesEveryMethod({ methods }: Layer): boolean {
  return methods.includes('TRACE');
}

/** Runs layers in turn, as their router does. */
export function runLayers(layers: readonly Layer[], path: string, ctx: Context, next: Next): Promise<void> {
  const state = routed(ctx);
  for (const layer of layers) if (!state.matched.includes(layer)) state.matched.push(layer);
  const chain = layers.flatMap((layer): Middleware[] => [
    (_, proceed) => {
      state.captures = layer.captures(path);
      state.params = state.request.params = layer.params(path, state.captures, state.params);
      state.routerPath = state._matchedRoute = layer.path;
      state.routerName = layer.name;
      return proceed();
    },
    ...layer.stack,
  ]);
  return compose<Context>(chain)(ctx, next);
}
