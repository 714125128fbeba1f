import type { ResolutionContext } from 'inversify';
import type { Context } from 'koa';
import { DeclarationError } from '../../errors/declaration-error.js';
import type { Provider } from '../../handler/settings.js';
import { andThen, type MaybePromise, quiet } from '../../promises/maybe-promise.js';
import { WebRequest } from '../../request/web-request.js';
import { allBindings, isSingleton, type PlanNode, resolverOf } from '../inversify-internals.js';
import { perRequestOf } from './bind-per-request.js';
import { LookUp, type PerRequest } from './look-up.js';
import { Needs } from './needs.js';

// By Koa's context, since the middleware for problems has a WebRequest of its own for the same request.
const instancesByRequest = new WeakMap<Context, Map<PerRequest, unknown>>();

/** Makes one service for requests, each time with that request's own per-request services. */
export class Supply {
  readonly needs: Needs;
  readonly #context: ResolutionContext;
  readonly #node: PlanNode;
  readonly #resolve: () => unknown;

  constructor(context: ResolutionContext, node: PlanNode) {
    this.#context = context;
    this.#node = node;
    this.#resolve = resolverOf(context, node);
    this.needs = new Needs(context, node);
  }

  provide(request: WebRequest, acrossWaits = this.needs.mayAskLater): MaybePromise<object> {
    const lookUp = new LookUp((service) => this.#instanceOf(service, request));
    const service = acrossWaits ? lookUp.runAcrossWaits(this.#resolve) : lookUp.run(this.#resolve);
    return service as MaybePromise<object>;
  }

  /** Makes what can be made without a request, so that a fault stops the mount. Gives the cheapest provider that will do. */
  checkedProvider(): Provider {
    const { needs } = this;
    const mayHideOne = needs.mayAskLater && bindsPerRequest(this.#context);
    // Part by part first: when one argument throws, Inversify leaves the promises of those before it unheard.
    if (mayHideOne || needs.perRequest.size > 0) this.check();
    const trial = needs.perRequest.size === 0 ? this.#try(this.#node) : undefined;
    if (needs.perRequest.size > 0) return (request) => this.provide(request);
    const isAsynchronous = trial instanceof Promise;
    if (isSingleton(this.#node.binding) && !isAsynchronous) return () => trial as object;
    return mayHideOne ? (request) => this.provide(request, isAsynchronous) : (this.#resolve as Provider);
  }

  /** Throws where a singleton would keep a per-request service. */
  check(): void {
    for (const node of this.needs.toTry) this.#try(node);
  }

  /** Breaks off at a per-request service. An asynchronous failure is left for a request to meet. */
  #try(node: PlanNode): unknown {
    let isBrokenOff = false;
    const lookUp = new LookUp((service) => {
      this.needs.makerOf(service);
      isBrokenOff = true;
      throw new Error(`${service.type.name} is not made at mount.`);
    });
    try {
      const service = lookUp.run(resolverOf(this.#context, node));
      return service instanceof Promise ? quiet(service) : service;
    } catch (error) {
      if (!isBrokenOff || error instanceof DeclarationError) throw error;
      return undefined;
    }
  }

  #instanceOf(service: PerRequest, request: WebRequest): unknown {
    const maker = this.needs.makerOf(service);
    if (!maker) return request;
    const instances = instancesByRequest.get(request.ctx) ?? new Map<PerRequest, unknown>();
    if (instances.has(service)) return instances.get(service);
    instancesByRequest.set(request.ctx, instances);
    const made = andThen(resolverOf(this.#context, maker)(), (instance) => {
      instances.set(service, instance);
      if (!service.dispose) return instance;
      request.afterResponse(() => {
        instances.delete(service);
        return service.dispose!(instance as never);
      });
      return instance;
    });
    // What is injected beside it may throw, which leaves nobody waiting.
    if (made instanceof Promise) instances.set(service, quiet(made));
    return made;
  }
}

function bindsPerRequest(context: ResolutionContext): boolean {
  return allBindings(context).some((binding) => binding.serviceIdentifier !== WebRequest && perRequestOf(binding));
}
