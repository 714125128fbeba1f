import type { ResolutionContext } from 'inversify';
import { misdeclared } from '../../errors/declaration-error.js';
import { dependenciesOf, isSingleton, type PlanNode } from '../inversify-internals.js';
import { nameOfBinding } from '../names.js';
import { perRequestOf, planMaker } from './bind-per-request.js';
import type { PerRequest } from './look-up.js';

/** What a service needs, at any depth down to the singletons, as far as its plan shows. Nothing is made to find out. */
export class Needs {
  /** Each with the plan that makes it. */
  readonly perRequest = new Map<PerRequest, PlanNode | undefined>();
  readonly singletons: PlanNode[] = [];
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

  /** Adds one that only a dynamic value asks for. */
  makerOf(service: PerRequest, path: readonly PlanNode[] = []): PlanNode | undefined {
    if (!this.perRequest.has(service)) {
      const maker = planMaker(this.#context, service);
      if (maker) this.#visit(maker, path);
      this.perRequest.set(service, maker);
    }
    return this.perRequest.get(service);
  }

  #visit(node: PlanNode, path: readonly PlanNode[]): void {
    const { binding } = node;
    if (path.includes(node)) {
      const circle = [...path.slice(path.indexOf(node)), node].map((step) => nameOfBinding(step.binding));
      throw misdeclared(circle.join(' needs '), 'Break the circle');
    }
    const service = perRequestOf(binding);
    if (service) return void this.makerOf(service, path);
    if (this.#seen.has(node)) return;
    this.#seen.add(node);
    if (isSingleton(binding)) return void this.singletons.push(node);
    this.hasRequestScope ||= 'scope' in binding && binding.scope === 'Request';
    this.mayAskLater ||=
      binding.type === 'DynamicValue' || !!(node.constructorParams?.length && node.propertyParams?.size);
    for (const dependency of dependenciesOf(node)) this.#visit(dependency, [...path, node]);
  }
}
