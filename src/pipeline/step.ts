import type { WebRequest } from '../request/web-request.js';

/** A stretch of a request's way. It gives what the handler returned, or a promise of that once it has been answered. */
export type Step = (request: WebRequest) => unknown;
