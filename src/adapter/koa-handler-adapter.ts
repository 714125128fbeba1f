import type { Middleware } from 'koa';
import { misdeclared } from '../errors/declaration-error.js';
import { declarationOf, methodDeclarationOf } from '../handler/controller.js';
import type { AnyFunction, Class } from '../handler/metadata.js';
import type { Services } from '../handler/services.js';
import { CONTROLLERS, type LiveContainer } from '../handler/settings.js';
import { Endpoint } from '../pipeline/endpoint.js';
import { problemMiddleware } from '../pipeline/problem-middleware.js';
import { conditionsOf, textOf } from '../routing/conditions.js';
import { IndexedRouter } from '../routing/indexed-router.js';
import { Mount } from '../routing/mount.js';
import { ownRoute } from '../routing/own-route.js';
import { RouteTable } from '../routing/route-table.js';
import type { RouterInternals } from '../routing/router-internals.js';
import { explain } from './explain.js';

type MethodName<Controller> = {
  [Key in keyof Controller]: Controller[Key] extends AnyFunction ? Key : never;
}[keyof Controller];

/** Serves the container's controllers on Koa. Get it with `container.get(KoaHandlerAdapter)`. */
export class KoaHandlerAdapter {
  readonly #container: LiveContainer;
  readonly #mounts: Mount[] = [];
  readonly #single: Endpoint[] = [];

  /** @internal */
  constructor(container: LiveContainer) {
    this.#container = container;
  }

  /** Middleware for all the controllers. Throws a `DeclarationError` that lists whatever is wrong with them. */
  routes(): Middleware {
    const router = new IndexedRouter(this.#container);
    this.#mounts.push(router.mount);
    return router.routes() as unknown as Middleware;
  }

  /** Adds all the controllers' routes to your router, under its prefix and behind the middleware it has so far. */
  mount<Target extends { readonly stack: readonly unknown[] } | { readonly exclusive: boolean }>(
    router: Target,
  ): Target {
    this.#mounts.push(new Mount(router as unknown as RouterInternals, this.#container));
    return router;
  }

  /** Middleware for one method, which you route yourself. It needs no mapping, and its controller no listing. */
  handler<Controller>(controller: Class<Controller>, methodName: MethodName<Controller>): Middleware {
    const key = methodName as string | symbol;
    if (typeof Reflect.get(controller.prototype as object, key) !== 'function') {
      throw misdeclared(
        `${controller.name} has no method ${String(key)}`,
        'Correct the name; an arrow function is no method',
      );
    }
    const method = methodDeclarationOf(controller, key);
    const subject = { controller: declarationOf(controller), method, mapping: method.mappings[0], paths: undefined };
    const endpoint = new Endpoint(subject, this.#container);
    endpoint.plan();
    const middleware = ownRoute(endpoint);
    this.#single.push(endpoint);
    return middleware as Middleware;
  }

  /** Middleware that answers the errors of whatever comes after it as those of handlers are. Mount it first. */
  problems(): Middleware {
    return problemMiddleware(this.#container);
  }

  /** Tables of what each route's plan holds, and of the services that plans are made from, in order. */
  explain(): string {
    const routed = this.tables().flatMap(({ prefix, table }) =>
      table.entries.map(({ endpoint, mapping, templates }) => ({
        label: [
          mapping.methods.join(',') || 'ANY',
          ...templates.map(({ source }) => prefix + source),
          ...conditionsOf(mapping).map((condition) => `[${condition.in} ${textOf(condition)}]`),
        ].join(' '),
        endpoint,
      })),
    );
    const single = this.#single.map((endpoint) => ({ label: '(your route)', endpoint }));
    return explain([...routed, ...single], this.services);
  }

  /** @internal */
  get services(): Services {
    return this.#container.services;
  }

  /** @internal What is mounted, or else what `routes()` would mount. */
  tables(): { prefix: string; table: RouteTable }[] {
    const mounted = new Map(this.#mounts.map(({ router, table }) => [router.opts.prefix ?? '', table]));
    if (mounted.size > 0) return [...mounted].map(([prefix, table]) => ({ prefix, table }));
    const table = new RouteTable(this.services.get(CONTROLLERS), '', this.#container);
    table.check();
    return [{ prefix: '', table }];
  }
}
