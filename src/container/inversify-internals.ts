import { Plugin, type PluginContext } from '@inversifyjs/plugin';
import { Container, inject, multiInject, named, optional } from 'inversify';
import type { Newable, ResolutionContext, ServiceIdentifier } from 'inversify';
import { isThenable, type MaybePromise } from '../promises/maybe-promise.js';

// Inversify tells of changes, and shows its bindings, only to a plugin, and a plugin needs the container itself.
// A module never sees that: all it gets is a resolution context. Nor can a service be planned without being made, or
// be fetched without knowing beforehand whether it is asynchronous. This file is the one place that goes behind the
// public API of Inversify 7 and 8, and spec/container/inversify-internals.spec.ts holds it to what it assumes.

export type PlanCache = PluginContext['planResultCacheService'];
export type BindingService = PluginContext['bindingService'];
export type Binding = Parameters<BindingService['set']>[0];

// Made once, since a mount breaks off a hundred look-ups and a stack trace is dear.
const BREAK_OFF = new Error('The look-up has shown what was wanted.');

let prototypes: { cache: object; bindings: object } | undefined;

/** A scratch container's plugin shows the classes of whichever copy of Inversify the application has. */
function servicePrototypes(): NonNullable<typeof prototypes> {
  class Inspector extends Plugin<Container> {
    load(): void {
      const { planResultCacheService, bindingService } = this._context;
      prototypes = {
        cache: Reflect.getPrototypeOf(planResultCacheService)!,
        bindings: Reflect.getPrototypeOf(bindingService)!,
      };
    }
  }
  if (!prototypes && 'register' in Container.prototype) new Container().register(Inspector);
  if (prototypes && 'invalidateServiceBinding' in prototypes.cache) return prototypes;
  throw new Error('koa-argument-resolvers needs inversify 7.7.1 or later.');
}

/** Starts a look-up and breaks it off at the first call of a method, to see whose it is. Nothing stays changed. */
function receiverOf(prototype: object, method: string, context: ResolutionContext): unknown {
  const original: unknown = Reflect.get(prototype, method);
  const seen: unknown[] = [];
  Reflect.set(prototype, method, function (this: unknown): never {
    seen.push(this);
    throw BREAK_OFF;
  });
  try {
    context.get(Symbol('probe'), { optional: true });
  } catch {
    // It was broken off.
  } finally {
    Reflect.set(prototype, method, original);
  }
  if (seen.length > 0) return seen[0];
  throw new Error(
    'koa-argument-resolvers cannot watch this container. It comes from another copy of inversify than the one that this package imports, or from a version that it does not know.',
  );
}

const caches = new WeakMap<ResolutionContext, PlanCache>();

/** The container's plan cache, which hears of every change to it or its parents, and lasts as long as it does. */
export function planCacheOf(context: ResolutionContext): PlanCache {
  if (!caches.has(context)) caches.set(context, receiverOf(servicePrototypes().cache, 'get', context) as PlanCache);
  return caches.get(context)!;
}

/** Not to be kept, since `restore` replaces it. */
export function bindingsOf(context: ResolutionContext): BindingService {
  return receiverOf(servicePrototypes().bindings, 'getNonParentBindings', context) as BindingService;
}

let muted = false;

/** The cache holds its subscribers weakly, so the caller has to keep what this returns. */
export function subscribe(cache: PlanCache, onChange: () => void): object {
  const notify = (): void => (muted ? undefined : onChange());
  const subscriber = { clearCache: notify, invalidateServiceBinding: notify };
  cache.subscribe(subscriber as unknown as PlanCache);
  return subscriber;
}

/** Inversify patches a cached plan when bindings change, which can leave `getAll` in another order than theirs. */
export function forgetPlans(context: ResolutionContext): void {
  muted = true;
  try {
    planCacheOf(context).clearCache();
  } finally {
    muted = false;
  }
}

export function allBindings(context: ResolutionContext): Binding[] {
  const bindings = bindingsOf(context);
  return [...bindings.getBoundServices()].flatMap((identifier) => [...bindings.getChained(identifier)]);
}

/** One binding's place in a plan, with what is injected into it. */
export interface PlanNode {
  readonly binding: Binding;
  readonly constructorParams?: readonly (Injection | undefined)[];
  readonly propertyParams?: ReadonlyMap<unknown, Injection>;
  readonly params?: readonly Injection[];
  readonly redirection?: Injection;
  /** What older versions have for `redirection`. */
  readonly redirections?: readonly PlanNode[];
  readonly resolve?: (params: object) => unknown;
}

interface Injection {
  readonly bindings: PlanNode | readonly PlanNode[] | undefined;
}

function nodesOf(injection: Injection | undefined): PlanNode[] {
  return [injection?.bindings ?? []].flat();
}

export function dependenciesOf(node: PlanNode): PlanNode[] {
  const { constructorParams = [], propertyParams, params = [], redirection, redirections = [] } = node;
  const injections = [...constructorParams, ...(propertyParams?.values() ?? []), ...params, redirection];
  return [...injections.flatMap(nodesOf), ...redirections];
}

/** The node itself, or those that an alias stands for. */
export function targetsOf(node: PlanNode): PlanNode[] {
  return node.binding.type === 'ServiceRedirection' ? dependenciesOf(node).flatMap(targetsOf) : [node];
}

/** The identifier under which our own classes pass through a container's plan cache. It is never bound for long. */
const CARRIER = Symbol('koa-argument-resolvers');
const CARRIER_PLAN = {
  serviceIdentifier: CARRIER,
  isMultiple: false,
  name: undefined,
  optional: false,
  tag: undefined,
} as const;

function carrierBinding(implementationType: Newable): Binding {
  return {
    type: 'Instance',
    id: -1,
    serviceIdentifier: CARRIER,
    implementationType,
    scope: 'Transient',
    cache: { isRight: false, value: undefined },
    isSatisfiedBy: () => true,
    moduleId: undefined,
    onActivation: undefined,
    onDeactivation: undefined,
  };
}

export interface PlanOptions {
  readonly optional?: boolean;
  readonly name?: symbol;
  /** Every binding, the parents' too. */
  readonly all?: boolean;
  readonly autobind?: boolean;
}

/** Plans a look-up and makes nothing: it is planned as a property of a class whose constructor throws. */
export function buildPlan(
  context: ResolutionContext,
  identifier: ServiceIdentifier,
  options: PlanOptions = {},
): PlanNode[] {
  class Halt {
    constructor() {
      throw BREAK_OFF;
    }
  }
  (options.all ? multiInject(identifier, { chained: true }) : inject(identifier))(Halt.prototype, 'service');
  if (options.optional) optional()(Halt.prototype, 'service');
  if (options.name) named(options.name)(Halt.prototype, 'service');

  const [cache, bindings, binding] = [planCacheOf(context), bindingsOf(context), carrierBinding(Halt)];
  cache.set(CARRIER_PLAN, undefined as never);
  bindings.set(binding);
  try {
    context.get(CARRIER, options.autobind ? { autobind: true } : undefined);
  } catch (error) {
    if (!cache.get(CARRIER_PLAN)) throw error;
  } finally {
    bindings.removeById(binding.id);
  }
  return nodesOf(cache.get(CARRIER_PLAN)!.tree.root as unknown as Injection).flatMap(dependenciesOf);
}

/** Inversify waits for a property that reads back as a promise, which this one never does. */
class Parcel {
  content: unknown;
  set service(service: unknown) {
    this.content = service;
  }
}

const PARCEL_NODE = {
  binding: carrierBinding(Parcel),
  classMetadata: { lifecycle: { postConstructMethodNames: new Set() }, properties: new Map([['service', {}]]) },
  constructorParams: [],
};

/** The root of a plan that gives a node's service in a parcel. Older versions walk `bindings`; newer call `resolve`. */
class ParcelRoot {
  readonly #node: PlanNode;

  constructor(node: PlanNode) {
    this.#node = node;
  }

  get bindings(): object {
    return { ...PARCEL_NODE, propertyParams: new Map([['service', { bindings: this.#node }]]) };
  }

  resolve(params: object): Pick<Parcel, 'content'> {
    return { content: this.#node.resolve!(params) };
  }
}

/**
 * Gives the service, or a promise where it is asynchronous that time. `get` would drop that promise with no listener,
 * and `getAsync` would make one every time.
 */
export function resolverOf(context: ResolutionContext, node: PlanNode): () => MaybePromise<unknown> {
  const cache = planCacheOf(context);
  const plan = { tree: { root: new ParcelRoot(node) } } as never;
  return () => {
    cache.set(CARRIER_PLAN, plan);
    const { content } = context.get<Parcel>(CARRIER);
    return isThenable(content) ? Promise.resolve(content) : content;
  };
}

export type SingletonBinding = Extract<Binding, { scope: unknown }> & { scope: 'Singleton' };

export function isSingleton(binding: Binding): binding is SingletonBinding {
  return 'scope' in binding && binding.scope === 'Singleton';
}

const watchedCaches = new WeakSet<object>();

/** Tells when the container begins to make a singleton: it reads the binding's cache first, and replaces it last. */
export function watchSingletons(context: ResolutionContext, onBegin: (binding: SingletonBinding) => void): void {
  for (const binding of allBindings(context)) {
    if (!isSingleton(binding) || (!watchedCaches.has(binding.cache) && binding.cache.isRight)) continue;
    binding.cache = {
      value: undefined,
      get isRight(): false {
        onBegin(binding);
        return false;
      },
    };
    watchedCaches.add(binding.cache);
  }
}

/** Of a watched singleton: `promised` is one whose making goes on asynchronously. */
export function stateOf({ cache }: SingletonBinding): 'unmade' | 'promised' | 'made' {
  if (watchedCaches.has(cache)) return 'unmade';
  return isThenable(cache.value) ? 'promised' : 'made';
}

/** The synchronous forms of a container's methods, which Inversify 7 names `unbindSync` and `unloadSync`. */
export function changeNow(target: object, method: 'unbind' | 'unload', subject: unknown): void {
  const change = (Reflect.get(target, `${method}Sync`) ?? Reflect.get(target, method)) as (subject: unknown) => void;
  change.call(target, subject);
}
