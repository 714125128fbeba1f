import type { WebRequest } from './web-request.js';

let slotsTaken = 0;

/** What one feature keeps for a request. Declare it once, at the top of the feature's module. */
export class RequestState<Value> {
  // A slot in an array, since a WeakMap entry for each request is dear to the garbage collector.
  readonly #slot = slotsTaken++;

  get(request: WebRequest): Value | undefined {
    return request.states?.[this.#slot] as Value | undefined;
  }

  set<Given extends Value | undefined>(request: WebRequest, value: Given): Given {
    (request.states ??= [])[this.#slot] = value;
    return value;
  }
}
