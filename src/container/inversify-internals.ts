import { Plugin, type PluginContext } from '@inversifyjs/plugin';
import { Container, type ResolutionContext } from 'inversify';

// Inversify tells of changes, and shows its bindings, only to a plugin, and a plugin needs the container itself.
// A module never sees that: all it gets is a resolution context. This file is the one place that goes behind the
// public API to bridge the gap, and spec/container/inversify-internals.spec.ts holds it to what it assumes.

export type PlanCache = PluginContext['planResultCacheService'];
export type BindingService = PluginContext['bindingService'];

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
  if (!prototypes) new Container().register(Inspector);
  return prototypes!;
}

/** Starts a look-up and breaks it off at the first call of a method, to see whose it is. Nothing stays changed. */
function receiverOf(prototype: object, method: string, context: ResolutionContext): unknown {
  const original: unknown = Reflect.get(prototype, method);
  const seen: unknown[] = [];
  Reflect.set(prototype, method, function (this: unknown): never {
    seen.push(this);
    throw new Error('Found.');
  });
  try {
    context.get(Symbol('probe'));
  } catch {
    // The look-up fails either way.
  } finally {
    Reflect.set(prototype, method, original);
  }
  if (seen.length > 0) return seen[0];
  throw new Error(
    'koa-argument-resolvers cannot watch this container. Is there more than one copy of inversify installed?',
  );
}

const caches = new WeakMap<ResolutionContext, PlanCache>();

/** The container's plan cache, which hears of every change to it or its parents, and lasts as long as it does. */
export function planCacheOf(context: ResolutionContext): PlanCache {
  if (!caches.has(context))
    caches.set(context, receiverOf(servicePrototypes().cache, 'getByServiceIdentifier', context) as PlanCache);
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
