import { misdeclared } from '../errors/declaration-error.js';
import type { HandlerMethod } from '../handler/handler-method.js';
import { RETURN_VALUE_HANDLERS, type ReturnValueHandler } from '../handler/return-value-handler.js';
import type { Ordered } from '../handler/services.js';
import { ignore, isThenable } from '../promises/maybe-promise.js';
import type { WebRequest } from '../request/web-request.js';
import { type Contract, contractOf } from './contract/contract.js';
import { ENFORCEMENT, Enforcement } from './contract/enforcement.js';
import { TAKEOVER } from './takeover/takeover.js';

type Handlers = readonly Ordered<ReturnValueHandler>[];

/** An object literal or a list, which is what most handlers return. */
function isPlainData(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return Array.isArray(value) || (value.constructor === Object && !(Symbol.asyncIterator in value));
}

/** The built-ins tell values apart by their kind, so what one says of one piece of plain data holds for all. */
function mayTakePlainData({ service, type, builtIn }: Handlers[number]): boolean {
  return !builtIn || service.constructor !== type || service.supportsReturnValue({});
}

function handleByFirst(handlers: Handlers, value: unknown, request: WebRequest): unknown {
  for (const { service, name } of handlers) {
    const supports: unknown = service.supportsReturnValue(value);
    if (!supports) continue;
    if (!isThenable(supports)) return service.handleReturnValue(value, request);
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

/** Answers with a value that was inside the returned one. May return a promise. */
export function handOn(value: unknown, request: WebRequest): unknown {
  return handleByFirst(request.answering.services.get(RETURN_VALUE_HANDLERS), value, request);
}

/** Makes the response from what one method returns. */
export class ReturnValues {
  readonly #method: HandlerMethod;
  readonly #handlers: Handlers;
  readonly #plainDataHandlers: Handlers;
  readonly #contract: Contract | undefined;

  constructor(method: HandlerMethod) {
    this.#method = method;
    this.#contract = contractOf(method);
    this.#handlers = method.services.get(RETURN_VALUE_HANDLERS);
    for (const { service, name } of this.#handlers) {
      if (typeof service?.supportsReturnValue === 'function' && typeof service.handleReturnValue === 'function')
        continue;
      throw misdeclared(
        `What is bound as ${name} is no return value handler`,
        'Give it supportsReturnValue and handleReturnValue',
      );
    }
    this.#plainDataHandlers = this.#handlers.filter(mayTakePlainData);
  }

  /** May return a promise. */
  answer(value: unknown, request: WebRequest, giver: 'method' | 'interceptor' = 'method'): unknown {
    const takeover = TAKEOVER.get(request);
    if (takeover?.answers(value)) return takeover.finish();
    takeover?.giveBack();
    request.answering = this.#method;
    const isRouted = this.#method === request.handler;
    const contract = isRouted ? this.#contract : (this.#contract ?? contractOf(request.handler));
    const handlers = isPlainData(value) ? this.#plainDataHandlers : this.#handlers;
    if (!contract) return handleByFirst(handlers, value, request);
    const enforcement = ENFORCEMENT.set(request, new Enforcement(request, contract, isRouted && giver === 'method'));
    return enforcement.around(value, () => handleByFirst(handlers, value, request));
  }
}
