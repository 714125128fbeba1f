import type { ResolutionContext } from 'inversify';
import type { PerRequestListing } from '../../handler/settings.js';
import { WebRequest } from '../../request/web-request.js';
import { allBindings } from '../inversify-internals.js';
import { nameOfBinding } from '../names.js';
import { registrationsOf } from '../ordered-services.js';
import { planOf } from '../plans.js';
import { CONTROLLER } from '../registration.js';
import { perRequestOf } from './bind-per-request.js';
import { Needs } from './needs.js';
import { SERVING_METHODS } from './plugins.js';

/** The classes that are bound per request, each with the controllers and plugins whose plans lead to it. */
export function listPerRequest(context: ResolutionContext): PerRequestListing[] {
  const services = allBindings(context)
    .flatMap((binding) => perRequestOf(binding) ?? [])
    .filter(({ type }) => type !== WebRequest);
  if (services.length === 0) return [];
  const users = [CONTROLLER, ...SERVING_METHODS.keys()]
    .flatMap((kind) => [
      ...registrationsOf(context, kind).flatMap(({ type }) => planOf(context, type)),
      ...planOf(context, kind, { all: true }),
    ])
    .map((node) => ({ name: nameOfBinding(node.binding), needs: new Needs(context, node).perRequest }));
  return services.map((service) => ({
    name: service.type.name,
    isDisposed: service.dispose !== undefined,
    neededBy: users.filter(({ needs }) => needs.has(service)).map(({ name }) => name),
  }));
}
