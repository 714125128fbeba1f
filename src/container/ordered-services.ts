import type { ResolutionContext, ServiceIdentifier } from 'inversify';
import { DeclarationError, FaultCollector } from '../errors/declaration-error.js';
import type { Ordered } from '../handler/services.js';
import { fetchService } from './fetch-service.js';
import { bindingsOf, targetsOf } from './inversify-internals.js';
import { nameOfBinding, nameOfService } from './names.js';
import { guardSingletons } from './per-request/look-up.js';
import { fetchPlugin } from './per-request/plugins.js';
import { planOf } from './plans.js';
import { priorityOf, ResolverPriority } from './priority.js';
import { REGISTRATION, type Registration } from './registration.js';

interface Bound<Service> extends Ordered<Service> {
  /** Inversify numbers bindings as they are made. */
  readonly bindingId: number;
}

/** The registrations of a kind whose classes are still bound, in this container and its parents, in binding order. */
export function registrationsOf(
  context: ResolutionContext,
  kind: ServiceIdentifier,
): (Registration & { bindingId: number })[] {
  const bindings = bindingsOf(context);
  const bound = new Set(bindings.getBoundServices());
  const byType = new Map<unknown, Registration & { bindingId: number }>();
  for (const binding of [...bindings.getChained(REGISTRATION)].sort((a, b) => a.id - b.id)) {
    const registration = (binding as unknown as { value: Registration }).value;
    if (registration.kind !== kind || !bound.has(registration.type)) continue;
    const earlier = byType.get(registration.type);
    const priority = registration.priority ?? earlier?.priority;
    byType.set(registration.type, { ...earlier, ...registration, priority, bindingId: binding.id });
  }
  return [...byType.values()];
}

function boundDirectly<Service>(context: ResolutionContext, kind: ServiceIdentifier<Service>): Bound<Service>[] {
  const bindings = [...bindingsOf(context).getChained(kind)];
  if (bindings.length === 0) return [];
  const nodes = fetchService(kind, () => planOf(context, kind, { all: true }));
  const hidden = bindings.filter((binding) => !nodes.some((node) => node.binding === binding));
  if (hidden.length > 0) {
    const names = hidden.flatMap((binding) => (binding.type === 'Instance' ? nameOfBinding(binding) : []));
    throw new DeclarationError({
      where: 'container',
      problem: `${names.join(', ') || `A ${nameOfService(kind)}`} is bound with a constraint such as whenTagged, which hides it`,
      cure: 'Remove the constraint, and order it with @Priority(n) or bindResolver(container, TheClass, { priority })',
    });
  }
  const targets = nodes.flatMap((own) => targetsOf(own).map((node) => ({ node, bindingId: own.binding.id })));
  return targets.map(({ node, bindingId }) => {
    const service = fetchService(kind, () => fetchPlugin(context, kind, node));
    const type = (Object(service) as object).constructor as { name: string } | undefined;
    const name = type && type !== Object ? type.name : `(a ${nameOfService(kind)} object)`;
    const priority = priorityOf(type) ?? ResolverPriority.Custom;
    return { service, type, name, priority, builtIn: false, bindingId };
  });
}

/** The services of a kind, registered or bound to it directly: lowest priority number first, ties in binding order. */
export function orderedServices<Service>(
  context: ResolutionContext,
  kind: ServiceIdentifier<Service>,
): Ordered<Service>[] {
  guardSingletons(context);
  const faults = new FaultCollector();
  const registered = registrationsOf(context, kind).map(({ type, priority, builtIn = false, bindingId }) => ({
    service: faults.attempt(undefined, () =>
      fetchService(type, () => fetchPlugin(context, kind, planOf(context, type)[0]!)),
    )!,
    type,
    name: type.name,
    priority: priority ?? ResolverPriority.Custom,
    builtIn,
    bindingId,
  }));
  const direct = faults.attempt(undefined, () => boundDirectly(context, kind)) ?? [];
  faults.throwIfAny();
  return [...registered, ...direct].sort((a, b) => a.priority - b.priority || a.bindingId - b.bindingId);
}
