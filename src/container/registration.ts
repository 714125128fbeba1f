import type { Bind, IsBound, Newable, ServiceIdentifier } from 'inversify';
import { ArgumentResolver } from '../handler/argument-resolver.js';
import { HandlerInterceptor } from '../handler/handler-interceptor.js';
import type { Class } from '../handler/metadata.js';
import { ReturnValueHandler } from '../handler/return-value-handler.js';
import { identifierFor } from '../handler/services.js';
import { bindToSelf, makeInjectable } from './injectable.js';
import { checkPriority, priorityOf } from './priority.js';

/** A container, the options that a `ContainerModule` is loaded with, or their `bind`. */
export type Binder = Bind | { readonly bind: Bind; readonly isBound?: IsBound };

/**
 * Lists a class among the services of a kind. It stands beside the class's own binding, so a rebind of that keeps the
 * place, and unloading a module takes both away.
 */
export interface Registration {
  readonly kind: ServiceIdentifier;
  readonly type: Class;
  /** Undefined keeps an earlier registration's, or else takes the default. */
  readonly priority: number | undefined;
  readonly builtIn?: boolean;
}

export const REGISTRATION: ServiceIdentifier<Registration> = identifierFor('registration');
export const CONTROLLER: ServiceIdentifier<object> = identifierFor('controller');

export function register(binder: Binder, registration: Registration): void {
  const target = typeof binder === 'function' ? { bind: binder } : binder;
  const { type } = registration;
  makeInjectable(type);
  if (!target.isBound?.(type)) bindToSelf(target, type);
  target.bind(REGISTRATION).toConstantValue(registration);
}

/**
 * Registers a resolver under its class, and binds the class unless it is bound already. Calling it again for the
 * same class, or for a built-in one, moves that to the new priority.
 */
export function bindResolver(
  binder: Binder,
  resolver: Newable<ArgumentResolver>,
  options: { readonly priority?: number } = {},
): void {
  registerOrdered(binder, ArgumentResolver, resolver, options.priority);
}

/** Registers an interceptor, as `bindResolver` does a resolver. The lowest priority number is the outermost. */
export function bindInterceptor(
  binder: Binder,
  interceptor: Newable<HandlerInterceptor>,
  options: { readonly priority?: number } = {},
): void {
  registerOrdered(binder, HandlerInterceptor, interceptor, options.priority);
}

/** Registers a return value handler, as `bindResolver` does a resolver. */
export function bindReturnValueHandler(
  binder: Binder,
  handler: Newable<ReturnValueHandler>,
  options: { readonly priority?: number } = {},
): void {
  registerOrdered(binder, ReturnValueHandler, handler, options.priority);
}

function registerOrdered(binder: Binder, kind: ServiceIdentifier, type: Class, given?: number): void {
  register(binder, { kind, type, priority: given === undefined ? priorityOf(type) : checkPriority(given) });
}

/**
 * Registers a controller or controller advice, as `webModule({ controllers })` does. It is how a plugin brings its own
 * routes. The priority orders advice.
 */
export function bindController(
  binder: Binder,
  controller: Newable<object>,
  options: { readonly priority?: number } = {},
): void {
  registerOrdered(binder, CONTROLLER, controller, options.priority);
}
