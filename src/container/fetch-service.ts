import type { ServiceIdentifier } from 'inversify';
import { DeclarationError, messageOf } from '../errors/declaration-error.js';

export function nameOfService(identifier: ServiceIdentifier): string {
  if (typeof identifier === 'function') return identifier.name;
  return typeof identifier === 'symbol'
    ? (identifier.description ?? '').replace('koa-argument-resolvers/', '')
    : identifier;
}

export function isAsynchronous(error: unknown): boolean {
  return !(error instanceof DeclarationError) && messageOf(error).includes('Unexpected asynchronous service');
}

/** Turns the container's failure to give a service into a declaration fault with its cure. */
export function fetchService<Result>(identifier: ServiceIdentifier, fetch: () => Result): Result {
  try {
    return fetch();
  } catch (error) {
    if (error instanceof DeclarationError) throw error;
    const name = nameOfService(identifier);
    const problem = isAsynchronous(error)
      ? `${name} is bound asynchronously, or needs a service that is`
      : `The container cannot give ${name}: ${messageOf(error).split('\n', 1)[0]!.replace(/\.$/, '')}`;
    const cure = isAsynchronous(error)
      ? 'Put the asynchronous binding in singleton scope, and await container.getAsync(…) for it before mounting'
      : 'Bind it and what it injects exactly once; use rebind to replace a binding';
    throw new DeclarationError({ where: 'container', problem, cure }, { cause: error });
  }
}
