import type { ServiceIdentifier } from 'inversify';
import type { WebRequest } from '../request/web-request.js';
import { identifierFor, type Ordered } from './services.js';

/** Makes the response from one kind of value that handlers return. The first that supports a value takes it. */
export interface ReturnValueHandler {
  /** Asked for each value, so it should be quick. */
  supportsReturnValue(value: unknown): boolean;

  /**
   * Sets the status, headers and body on `request.ctx`, or returns `next(inner)` to have the other handlers answer with
   * another value. May return a promise.
   */
  handleReturnValue(value: unknown, request: WebRequest, next: (inner: unknown) => unknown): unknown;
}

/** Binding a handler to this identifier registers it, as `bindReturnValueHandler` does. */
export const ReturnValueHandler: ServiceIdentifier<ReturnValueHandler> = identifierFor('ReturnValueHandler');

/** All the return value handlers, in order. */
export const RETURN_VALUE_HANDLERS: ServiceIdentifier<readonly Ordered<ReturnValueHandler>[]> =
  identifierFor('return value handlers');
