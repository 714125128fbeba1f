import type { HandlerMethod } from '../handler/handler-method.js';
import type { WebRequest } from '../request/web-request.js';
import { type Contract, contractOf } from './contract/contract.js';
import { ENFORCEMENT, Enforcement } from './contract/enforcement.js';
import { HandlerChain } from './handler-chain.js';
import { TAKEOVER } from './takeover/takeover.js';

/** Makes the response from what one method returns. */
export class ReturnValues {
  readonly #method: HandlerMethod;
  readonly #chain: HandlerChain;
  readonly #contract: Contract | undefined;

  constructor(method: HandlerMethod) {
    this.#method = method;
    this.#contract = contractOf(method);
    this.#chain = HandlerChain.of(method.services);
  }

  /** May return a promise. */
  answer(value: unknown, request: WebRequest, giver: 'method' | 'interceptor' = 'method'): unknown {
    const takeover = TAKEOVER.get(request);
    if (takeover?.answers(value)) return takeover.finish();
    takeover?.giveBack();
    request.answering = this.#method;
    const isRouted = this.#method === request.handler;
    const contract = isRouted ? this.#contract : (this.#contract ?? contractOf(request.handler));
    if (!contract) return this.#chain.handle(value, request);
    const enforcement = ENFORCEMENT.set(request, new Enforcement(request, contract, isRouted && giver === 'method'));
    return enforcement.around(value, () => this.#chain.handle(value, request));
  }
}
