import type { ResolutionContext, ServiceIdentifier } from 'inversify';
import type { LiveContainer } from '../handler/settings.js';
import type { Class } from '../handler/metadata.js';
import type { Services } from '../handler/services.js';
import type { MaybePromise } from '../promises/maybe-promise.js';
import { fetchService, isAsynchronous } from './fetch-service.js';
import { makeInjectable } from './injectable.js';
import { bindingsOf, planCacheOf, subscribe } from './inversify-internals.js';

/** The container between two changes. */
class Generation implements Services {
  readonly providers = new Map<Class, () => MaybePromise<object>>();
  readonly #context: ResolutionContext;
  readonly #fetched = new Map<ServiceIdentifier, unknown>();

  constructor(context: ResolutionContext) {
    this.#context = context;
  }

  get<Service>(identifier: ServiceIdentifier<Service>): Service {
    return this.find(identifier) ?? fetchService(identifier, () => this.#context.get(identifier));
  }

  find<Service>(identifier: ServiceIdentifier<Service>): Service | undefined {
    if (!this.#fetched.has(identifier)) {
      this.#fetched.set(
        identifier,
        fetchService(identifier, () => this.#context.get(identifier, { optional: true })),
      );
    }
    return this.#fetched.get(identifier) as Service | undefined;
  }
}

/** Follows a container, and its parents, at no cost to a request. */
export class WatchedContainer implements LiveContainer {
  services: Generation;
  /** Held because the container holds it only weakly. */
  readonly subscription: object;
  readonly #context: ResolutionContext;
  readonly #listeners: (() => void)[] = [];
  #isNotifying = false;

  constructor(context: ResolutionContext) {
    this.#context = context;
    this.services = new Generation(context);
    this.subscription = subscribe(planCacheOf(context), () => this.#changed());
  }

  onChange(listener: () => void): void {
    this.#listeners.push(listener);
  }

  providerOf(controller: Class): () => MaybePromise<object> {
    const { providers } = this.services;
    if (!providers.has(controller))
      providers.set(
        controller,
        fetchService(controller, () => this.#provider(controller)),
      );
    return providers.get(controller)!;
  }

  /** Makes one instance now, so that a missing dependency stops the mount. */
  #provider(controller: Class): () => MaybePromise<object> {
    const context = this.#context;
    const identifier = controller as ServiceIdentifier<object>;
    const [binding] = bindingsOf(context).get(identifier) ?? [];
    if (!binding) makeInjectable(controller);
    try {
      const instance = context.get(identifier, { autobind: !binding });
      if (binding && 'scope' in binding && binding.scope === 'Singleton') return () => instance;
      return () => context.get(identifier);
    } catch (error) {
      if (isAsynchronous(error)) return () => context.getAsync(identifier);
      throw error;
    }
  }

  #changed(): void {
    this.services = new Generation(this.#context);
    if (this.#isNotifying || this.#listeners.length === 0) return;
    // Later, since a rebind is two changes and a module is many.
    this.#isNotifying = true;
    queueMicrotask(() => {
      this.#isNotifying = false;
      for (const listener of this.#listeners) listener();
    });
  }
}
