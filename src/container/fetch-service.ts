import type { ResolutionContext, ServiceIdentifier } from 'inversify';
import { DeclarationError, messageOf } from '../errors/declaration-error.js';
import { quiet } from '../promises/maybe-promise.js';
import { type PlanNode, resolverOf } from './inversify-internals.js';
import { nameOfBinding, nameOfService } from './names.js';
import { type Giver, LookUp } from './per-request/look-up.js';
import { planOf } from './plans.js';

/** Turns the container's failure to give a service into a declaration fault with its cure. */
export function fetchService<Result>(identifier: ServiceIdentifier, fetch: () => Result): Result {
  try {
    return fetch();
  } catch (error) {
    if (error instanceof DeclarationError) throw error;
    // Inversify wraps what a @postConstruct method throws.
    if (error instanceof Error && error.cause instanceof DeclarationError) throw error.cause;
    const reason = messageOf(error).split('\n', 1)[0]!.replace(/\.$/, '');
    const problem = `The container cannot give ${nameOfService(identifier)}: ${reason}`;
    const cure = 'Bind it and what it injects exactly once; use rebind to replace a binding';
    throw new DeclarationError({ where: 'container', problem, cure }, { cause: error });
  }
}

/** Makes a service that plans will keep, and so cannot wait for. By default it may need nothing of a request. */
export function makeKept(context: ResolutionContext, node: PlanNode, give?: Giver): unknown {
  const name = nameOfBinding(node.binding);
  const refuse: Giver = ({ type }) => {
    throw new DeclarationError({
      where: 'container',
      problem: `${name} serves all requests, and so cannot keep ${type.name}, which belongs to one`,
      cure: `Use ${type.name} in a controller, advice, a resolver, an interceptor or a return value handler instead`,
    });
  };
  const service = new LookUp(give ?? refuse).run(resolverOf(context, node));
  if (!(service instanceof Promise)) return service;
  void quiet(service);
  throw new DeclarationError({
    where: 'container',
    problem: `${name} is bound asynchronously, or needs a service that is`,
    cure: 'Put the asynchronous binding in singleton scope, and await container.getAsync(…) for it before mounting',
  });
}

/** Undefined only where it is optional and not bound. */
export function fetchKept<Service>(
  context: ResolutionContext,
  identifier: ServiceIdentifier<Service>,
  options?: { readonly optional: boolean },
): Service {
  return fetchService(identifier, () => {
    const [node] = planOf(context, identifier, options);
    return (node && makeKept(context, node)) as Service;
  });
}
