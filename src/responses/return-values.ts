import { misdeclared } from '../errors/declaration-error.js';
import type { HandlerMethod } from '../handler/handler-method.js';
import { RETURN_VALUE_HANDLERS, type ReturnValueHandler } from '../handler/return-value-handler.js';
import type { WebRequest } from '../request/web-request.js';
import { TAKEOVER } from './takeover/takeover.js';

/** Makes the response from what one method returns. */
export class ReturnValues {
  readonly #method: HandlerMethod;
  readonly #handlers: readonly ReturnValueHandler[];

  constructor(method: HandlerMethod) {
    this.#method = method;
    this.#handlers = method.services.get(RETURN_VALUE_HANDLERS).map(({ service }) => service);
  }

  /** May return a promise. */
  answer(value: unknown, request: WebRequest): unknown {
    const takeover = TAKEOVER.get(request);
    if (takeover?.answers(value)) return takeover.finish();
    takeover?.giveBack();
    request.answering = this.#method;
    for (const handler of this.#handlers) {
      if (handler.supportsReturnValue(value)) return handler.handleReturnValue(value, request);
    }
    throw misdeclared(`Nothing handles what ${this.#method.toString()} returned`, 'Bind a ReturnValueHandler for it');
  }
}
