import type { WebRequest } from '../request/web-request.js';

/** A stretch of a request's way. It gives what the handler returned, once that is answered, or a `Refusal`; or a promise. */
export type Step = (request: WebRequest) => unknown;
