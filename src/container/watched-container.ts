import type { ResolutionContext, ServiceIdentifier } from 'inversify';
import type { Class } from '../handler/metadata.js';
import type { Services } from '../handler/services.js';
import type { LiveContainer, Provider } from '../handler/settings.js';
import { fetchKept, fetchService } from './fetch-service.js';
import { makeInjectable } from './injectable.js';
import { bindingsOf, planCacheOf, subscribe } from './inversify-internals.js';
import { guardSingletons } from './per-request/look-up.js';
import { Supply } from './per-request/supply.js';
import { planOf } from './plans.js';

/** The container between two changes. */
class Generation implements Services {
  readonly #context: ResolutionContext;
  readonly #fetched = new Map<ServiceIdentifier, unknown>();
  readonly #providers = new Map<Class, Provider>();
  #isGuarded = false;

  constructor(context: ResolutionContext) {
    this.#context = context;
  }

  get<Service>(identifier: ServiceIdentifier<Service>): Service {
    return this.find(identifier) ?? fetchKept(this.#context, identifier);
  }

  find<Service>(identifier: ServiceIdentifier<Service>): Service | undefined {
    if (!this.#fetched.has(identifier)) {
      this.#fetched.set(identifier, fetchKept(this.#context, identifier, { optional: true }));
    }
    return this.#fetched.get(identifier) as Service | undefined;
  }

  providerOf(controller: Class): Provider {
    const provider = this.#providers.get(controller) ?? fetchService(controller, () => this.#provider(controller));
    this.#providers.set(controller, provider);
    return provider;
  }

  #provider(controller: Class): Provider {
    const autobind = !bindingsOf(this.#context).get(controller);
    if (autobind) makeInjectable(controller);
    const [node] = planOf(this.#context, controller, { autobind });
    // Not in the constructor, which runs in the midst of a change.
    if (!this.#isGuarded) guardSingletons(this.#context);
    this.#isGuarded = true;
    return new Supply(this.#context, node!).checkedProvider();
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

  providerOf(controller: Class): Provider {
    return this.services.providerOf(controller);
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
