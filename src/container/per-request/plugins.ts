import type { ResolutionContext, ServiceIdentifier } from 'inversify';
import { DeclarationError } from '../../errors/declaration-error.js';
import { ArgumentResolver } from '../../handler/argument-resolver.js';
import { HandlerInterceptor } from '../../handler/handler-interceptor.js';
import type { MethodParameter } from '../../handler/method-parameter.js';
import { ReturnValueHandler } from '../../handler/return-value-handler.js';
import { andThen, type MaybePromise } from '../../promises/maybe-promise.js';
import { RequestState } from '../../request/request-state.js';
import type { WebRequest } from '../../request/web-request.js';
import { makeKept } from '../fetch-service.js';
import type { PlanNode } from '../inversify-internals.js';
import { nameOfBinding } from '../names.js';
import type { PerRequest } from './look-up.js';
import { Supply } from './supply.js';

/** The kinds that can be made for each request, with the method that serves one. Its second argument is the request. */
export const SERVING_METHODS = new Map<ServiceIdentifier, string>([
  [ArgumentResolver, 'resolveArgument'],
  [HandlerInterceptor, 'intercept'],
  [ReturnValueHandler, 'handleReturnValue'],
]);

type Methods = Record<string, (...args: unknown[]) => unknown>;

const INSTANCES = new RequestState<Map<Supply, MaybePromise<object>>>();

/**
 * A service of an ordered kind, as plans keep it. One that needs something of a request is made again for each. The
 * instance that is made here then only answers what is asked without a request, such as `supportsParameter`.
 */
export function fetchPlugin<Service>(
  context: ResolutionContext,
  kind: ServiceIdentifier<Service>,
  node: PlanNode,
): Service {
  const method = SERVING_METHODS.get(kind);
  if (!method) return makeKept(context, node) as Service;
  const supply = new Supply(context, node);
  const planner = makeKept(context, node, (service) => {
    supply.needs.makerOf(service);
    return standIn(service, nameOfBinding(node.binding), method);
  }) as Methods;
  if (supply.needs.perRequest.size === 0 && !supply.needs.hasRequestScope) return planner as Service;
  if (typeof planner?.[method] !== 'function') return planner as Service;
  if (supply.needs.perRequest.size > 0) supply.check();

  const serve = (subject: unknown, request: WebRequest, ...rest: unknown[]): unknown =>
    andThen(instanceFor(supply, request), (instance) => {
      if (kind === ArgumentResolver) (instance as ArgumentResolver).prepareParameter?.(subject as MethodParameter);
      return (instance as Methods)[method]!(subject, request, ...rest);
    });
  return new Proxy(planner, {
    get(_, key) {
      if (key === method) return serve;
      const value: unknown = Reflect.get(planner, key);
      // Private fields cannot be reached through a proxy.
      return typeof value === 'function' && key !== 'constructor' ? value.bind(planner) : value;
    },
  }) as Service;
}

function instanceFor(supply: Supply, request: WebRequest): MaybePromise<object> {
  const instances = INSTANCES.get(request) ?? INSTANCES.set(request, new Map<Supply, MaybePromise<object>>());
  if (!instances.has(supply)) instances.set(supply, supply.provide(request));
  return instances.get(supply)!;
}

/** It can be injected and kept, and no more. */
function standIn({ type }: PerRequest, owner: string, method: string): object {
  const refuse = (): never => {
    throw new DeclarationError({
      where: 'container',
      problem: `${owner} is also made for plans, which have no request, and uses ${type.name} there`,
      cure:
        owner === type.name
          ? `Bind ${owner} with inTransientScope(), and have it inject what is per request`
          : `Use ${type.name} only within ${method}, and bind per request each service whose constructor uses it`,
    });
  };
  return new Proxy({}, { get: (_, key) => (key === 'then' ? undefined : refuse()), set: refuse });
}
