import type { ServiceIdentifier } from 'inversify';
import type { WebRequest } from '../request/web-request.js';
import type { OperationDescription } from './argument-resolver.js';
import type { HandlerMethod } from './handler-method.js';
import { identifierFor, type Ordered } from './services.js';

/** Runs around a handler: before its arguments are resolved, and after its return value has become the response. */
export interface HandlerInterceptor {
  /** Asked when a plan is made, not for each request. */
  supportsHandler(handler: HandlerMethod): boolean;

  /**
   * `next` goes on to the handler, and gives what that returned. To answer in its place, throw, or return what a handler
   * can.
   */
  intercept(handler: HandlerMethod, request: WebRequest, next: () => Promise<unknown>): unknown;

  describeOperation?(handler: HandlerMethod): OperationDescription | undefined;
}

/** Binding an interceptor to this identifier registers it, as `bindInterceptor` does. */
export const HandlerInterceptor: ServiceIdentifier<HandlerInterceptor> = identifierFor('HandlerInterceptor');

/** All the interceptors, outermost first. */
export const INTERCEPTORS: ServiceIdentifier<readonly Ordered<HandlerInterceptor>[]> = identifierFor('interceptors');
