import { AsyncLocalStorage } from 'node:async_hooks';
import type { ResolutionContext } from 'inversify';
import { DeclarationError, misdeclared } from '../../errors/declaration-error.js';
import type { Class } from '../../handler/metadata.js';
import { quiet } from '../../promises/maybe-promise.js';
import { type SingletonBinding, stateOf, watchSingletons } from '../inversify-internals.js';
import { nameOfBinding } from '../names.js';

/** A class that is bound per request, or `WebRequest`. */
export interface PerRequest {
  readonly type: Class;
  readonly dispose?: ((instance: never) => unknown) | undefined;
}

export type Giver = (service: PerRequest) => unknown;

// Inversify passes nothing of its caller's to a binding, so the look-up that is running has to stand here.
let running: LookUp | undefined;
const waiting = new AsyncLocalStorage<LookUp>();
const unsettled = new Set<LookUp>();

/** One call on the container, which says what the per-request bindings that it comes to shall give. */
export class LookUp {
  readonly #give: Giver;
  #begun: SingletonBinding[] | undefined;
  #fault: DeclarationError | undefined;

  constructor(give: Giver) {
    this.#give = give;
  }

  run(resolve: () => unknown): unknown {
    const service = enter(this, resolve);
    if (!this.#fault) return service;
    // An async function on the way has made a rejection of it.
    if (service instanceof Promise) void quiet(service);
    throw this.#fault;
  }

  /** As `run`, for a plan that may come to a per-request binding after it has waited. */
  runAcrossWaits(resolve: () => unknown): unknown {
    let service: unknown;
    unsettled.add(this);
    try {
      service = waiting.run(this, () => this.run(resolve));
    } finally {
      if (!(service instanceof Promise)) this.#settle();
    }
    return service instanceof Promise ? service.finally(() => this.#settle()) : service;
  }

  begin(singleton: SingletonBinding): void {
    (this.#begun ??= []).push(singleton);
  }

  give(service: PerRequest): unknown {
    const unfinished = running === this ? ['unmade'] : ['unmade', 'promised'];
    const keepers = this.#begun?.filter((singleton) => unfinished.includes(stateOf(singleton)));
    if (!keepers?.length) return this.#give(service);
    this.#fault = new DeclarationError(
      keepers.map(nameOfBinding).map((name) => ({
        where: 'container',
        problem: `${name} is a singleton, and so cannot keep ${service.type.name}, which belongs to one request`,
        cure: `Bind ${name} with inTransientScope(), or pass ${service.type.name} to its methods`,
      })),
    );
    throw this.#fault;
  }

  #settle(): void {
    unsettled.delete(this);
    // Before Node 24, every promise of the process is slower while a storage is enabled.
    if (unsettled.size === 0) waiting.disable();
  }
}

function enter(lookUp: LookUp, resolve: () => unknown): unknown {
  const outer = running;
  running = lookUp;
  try {
    return resolve();
  } finally {
    running = outer;
  }
}

function current(): LookUp | undefined {
  if (running) return running;
  const lookUp = waiting.getStore();
  // A timer or a pool that a look-up started stays in its context for good.
  return lookUp && unsettled.has(lookUp) ? lookUp : undefined;
}

/** What a per-request binding gives. */
export function ask(service: PerRequest): unknown {
  const lookUp = current();
  if (lookUp) return lookUp.give(service);
  throw misdeclared(
    `${service.type.name} belongs to one request, and was asked for outside the making of that request's services`,
    'Inject it into a controller, advice, a resolver, an interceptor, or a service of theirs that is no singleton',
  );
}

/** Lets a look-up know which singletons it is making, however they came to be asked for. */
export function guardSingletons(context: ResolutionContext): void {
  watchSingletons(context, (singleton) => current()?.begin(singleton));
}
