import type { ResolutionContext } from 'inversify';
import { misdeclared } from '../../errors/declaration-error.js';
import { dependenciesOf, isSingleton, type PlanNode } from '../inversify-internals.js';
import { perRequestOf, planMaker } from './bind-per-request.js';
import type { PerRequest } from './look-up.js';

/** What a service needs, at any depth down to the singletons, as far as its plan shows. Nothing is made to find out. */
export class Needs {
  /** Each with the plan that makes it. */
  readonly perRequest = new Map<PerRequest, PlanNode | undefined>();
  /** What only making it can clear: singletons, and the dynamic values that no per-request class is the reason for. */
  readonly toTry: PlanNode[] = [];
  /** Something is bound with Inversify's `inRequestScope()`. */
  hasRequestScope = false;
  /** A dynamic value may ask the container for more, or a property is injected once the constructor has its arguments. */
  mayAskLater = false;
  readonly #context: ResolutionContext;
  readonly #seen = new Set<PlanNode>();

  constructor(context: ResolutionContext, root: PlanNode) {
    this.#context = context;
    this.#visit(root, []);
  }

  /** Also adds one that only a dynamic value asks for. `chain` holds the per-request classes that led to it. */
  makerOf(service: PerRequest, chain: readonly PerRequest[] = []): PlanNode | undefined {
    if (chain.includes(service)) {
      const circle = [...chain.slice(chain.indexOf(service)), service];
      throw misdeclared(circle.map(({ type }) => type.name).join(' needs '), 'Break the circle');
    }
    if (!this.perRequest.has(service)) {
      const maker = planMaker(this.#context, service);
      if (maker) this.#visit(maker, [...chain, service]);
      this.perRequest.set(service, maker);
    }
    return this.perRequest.get(service);
  }

  #visit(node: PlanNode, chain: readonly PerRequest[]): void {
    const { binding } = node;
    const service = perRequestOf(binding);
    if (service) return void this.makerOf(service, chain);
    if (this.#seen.has(node)) return;
    this.#seen.add(node);
    if (isSingleton(binding)) return void this.toTry.push(node);
    const isDynamic = binding.type === 'DynamicValue';
    if (isDynamic && chain.length === 0) this.toTry.push(node);
    this.hasRequestScope ||= 'scope' in binding && binding.scope === 'Request';
    this.mayAskLater ||= isDynamic || !!(node.constructorParams?.length && node.propertyParams?.size);
    for (const dependency of dependenciesOf(node)) this.#visit(dependency, chain);
  }
}
