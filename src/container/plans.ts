import type { ResolutionContext, ServiceIdentifier } from 'inversify';
import { buildPlan, forgetPlans, planCacheOf, subscribe } from './inversify-internals.js';
import type { PlanCache, PlanNode, PlanOptions } from './inversify-internals.js';

class Plans extends Map<ServiceIdentifier, Map<unknown, PlanNode[]>> {
  /** Held because the container holds it only weakly. */
  subscription: object | undefined;
}

const plansByContainer = new WeakMap<PlanCache, Plans>();

function plansOf(cache: PlanCache): Plans {
  const known = plansByContainer.get(cache);
  if (known) return known;
  const plans = new Plans();
  plans.subscription = subscribe(cache, () => plans.clear());
  plansByContainer.set(cache, plans);
  return plans;
}

/** The nodes that a look-up would resolve. They are kept until the container changes, since a request may ask. */
export function planOf(
  context: ResolutionContext,
  identifier: ServiceIdentifier,
  options: PlanOptions = {},
): PlanNode[] {
  const plans = plansOf(planCacheOf(context));
  const key = options.name ?? `${options.all} ${options.optional}`;
  const known = plans.get(identifier)?.get(key);
  if (known) return known;
  if (options.all) forgetPlans(context);
  const nodes = buildPlan(context, identifier, options);
  plans.set(identifier, (plans.get(identifier) ?? new Map<unknown, PlanNode[]>()).set(key, nodes));
  return nodes;
}
