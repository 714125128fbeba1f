import { misdeclared } from '../errors/declaration-error.js';
import { RETURN_VALUE_HANDLERS, type ReturnValueHandler } from '../handler/return-value-handler.js';
import type { Ordered, Services } from '../handler/services.js';
import { andThen, ignore, isThenable, quiet } from '../promises/maybe-promise.js';
import type { WebRequest } from '../request/web-request.js';

type Link = Ordered<ReturnValueHandler>;

/** Text, an object literal or a list, which is what most handlers return. */
function isPlainData(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return typeof value === 'string';
  return Array.isArray(value) || (value.constructor === Object && !(Symbol.asyncIterator in value));
}

/** The built-ins tell values apart by their kind, so what one says of one piece of plain data holds for all. */
function mayTakePlainData({ service, type, builtIn }: Link): boolean {
  return !builtIn || service.constructor !== type || service.supportsReturnValue({});
}

function check({ service, name }: Link): void {
  if (typeof service?.supportsReturnValue === 'function' && typeof service.handleReturnValue === 'function') return;
  throw misdeclared(
    `What is bound as ${name} is no return value handler`,
    'Give it supportsReturnValue and handleReturnValue',
  );
}

/** The return value handlers, of which the first that supports a value takes it. */
export class HandlerChain {
  static readonly #chains = new WeakMap<Services, HandlerChain>();
  readonly #all: readonly Link[];
  readonly #forPlainData: readonly Link[];

  private constructor(all: readonly Link[]) {
    all.forEach(check);
    this.#all = all;
    this.#forPlainData = all.filter(mayTakePlainData);
  }

  static of(services: Services): HandlerChain {
    let chain = this.#chains.get(services);
    if (!chain) {
      chain = new HandlerChain(services.get(RETURN_VALUE_HANDLERS));
      this.#chains.set(services, chain);
    }
    return chain;
  }

  /** May return a promise. `passed` are those that have handed the value on, which are not asked again. */
  handle(value: unknown, request: WebRequest, passed?: readonly Link[]): unknown {
    const links = isPlainData(value) ? this.#forPlainData : this.#all;
    for (const link of links) {
      if (passed?.includes(link)) continue;
      const { service, name } = link;
      const supports: unknown = service.supportsReturnValue(value);
      if (!supports) continue;
      if (!isThenable(supports)) {
        return service.handleReturnValue(value, request, this.#nextAfter(link, request, passed));
      }
      supports.then(ignore, ignore);
      throw misdeclared(
        `${name}.supportsReturnValue returned a promise`,
        'Decide at once, and wait in handleReturnValue',
      );
    }
    throw misdeclared(
      `Nothing handles what ${request.answering.toString()} returned`,
      'Bind a ReturnValueHandler for it',
    );
  }

  #nextAfter(link: Link, request: WebRequest, passed?: readonly Link[]): (inner: unknown) => unknown {
    return (inner) => {
      // What a built-in hands on is a part of its value, which may well be of the same kind.
      const others = link.builtIn ? passed : [...(passed ?? []), link];
      const handled = andThen(inner, (value) => this.handle(value, request, others));
      return handled instanceof Promise ? quiet(handled) : handled;
    };
  }
}
