import type { ArgumentResolver } from '../handler/argument-resolver.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import { RequestState } from '../request/request-state.js';
import type { WebRequest } from '../request/web-request.js';

/** Ends a controller's `@SessionAttributes`. */
export class SessionStatus {
  #complete = false;

  setComplete(): void {
    this.#complete = true;
  }

  isComplete(): boolean {
    return this.#complete;
  }
}

export const SESSION_STATUS = new RequestState<SessionStatus>();

/** @example finish(draft: Order, status: SessionStatus) */
export class SessionStatusResolver implements ArgumentResolver {
  supportsParameter(parameter: MethodParameter): boolean {
    return parameter.isPlain(SessionStatus);
  }

  resolveArgument(_parameter: MethodParameter, request: WebRequest): unknown {
    return SESSION_STATUS.get(request) ?? SESSION_STATUS.set(request, new SessionStatus());
  }
}
