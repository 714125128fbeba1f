import type { Bind, Container, Newable, ResolutionContext } from 'inversify';
import { WebRequest } from '../../request/web-request.js';
import { bindToSelf, makeInjectable } from '../injectable.js';
import { type Binding, changeNow, type PlanNode } from '../inversify-internals.js';
import { planOf } from '../plans.js';
import type { Binder } from '../registration.js';
import { ask, type PerRequest } from './look-up.js';

export interface PerRequestOptions<Service> {
  /** Called, and waited for, once the response has ended, whatever happened. The last that was made goes first. */
  readonly dispose?: (instance: Service) => unknown;
}

/** The name of the binding that makes an instance. It stands beside the one that shares it, so a rebind takes both. */
const MAKER = Symbol('maker');
const byBuilder = new WeakMap<object, PerRequest>();

/**
 * Binds a class so that each request has one instance of it, made when first needed. It may inject the `WebRequest`.
 * It takes the place of a binding that the class has already.
 *
 * @example bindPerRequest(container, Transaction, { dispose: (transaction) => transaction.release() })
 */
export function bindPerRequest<Service extends object>(
  binder: Binder,
  type: Newable<Service>,
  { dispose }: PerRequestOptions<Service> = {},
): void {
  const target: Partial<Container> = typeof binder === 'function' ? { bind: binder } : binder;
  const bind: Bind = (identifier) => target.bind!(identifier);
  makeInjectable(type);
  if (target.unbind && (target.isCurrentBound ?? target.isBound)?.call(target, type)) changeNow(target, 'unbind', type);
  bindToSelf({ bind }, type).inTransientScope().whenNamed(MAKER);
  bindShared(bind, { type, dispose });
}

/** @internal */
export function bindWebRequest(bind: Bind): void {
  bindShared(bind, { type: WebRequest });
}

function bindShared(bind: Bind, service: PerRequest): void {
  const builder = (): unknown => ask(service);
  byBuilder.set(builder, service);
  bind<unknown>(service.type)
    .toDynamicValue(builder)
    .inTransientScope()
    .when(({ name }) => name !== MAKER);
}

/** @internal */
export function perRequestOf(binding: Binding): PerRequest | undefined {
  return binding.type === 'DynamicValue' ? byBuilder.get(binding.value) : undefined;
}

/** @internal Undefined for `WebRequest`, which the container does not make. */
export function planMaker(context: ResolutionContext, { type }: PerRequest): PlanNode | undefined {
  return type === WebRequest ? undefined : planOf(context, type, { name: MAKER })[0];
}
