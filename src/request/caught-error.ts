import { RequestState } from './request-state.js';

/** The error that an exception handler is being called for. */
export const CAUGHT_ERROR = new RequestState<unknown>();
