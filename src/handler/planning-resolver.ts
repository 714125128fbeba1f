import { unlessRefused } from '../errors/refusal.js';
import type { ArgumentResolver, OperationDescription, ParameterDescription } from './argument-resolver.js';
import type { MethodParameter } from './method-parameter.js';
import type { WebRequest } from '../request/web-request.js';

/** What a resolver works out for one parameter ahead of any request. */
export interface ParameterPlan {
  /** Gives the argument or a `Refusal`, or a promise of either. It may also throw. */
  resolve(request: WebRequest): unknown;
  describe?(): ParameterDescription | undefined;
  describeOperation?(): OperationDescription;
}

/**
 * A resolver that plans each parameter once. It has no state but those plans and takes its services from the
 * parameter, so a subclass needs no injection and a wrapper can call it at any time.
 */
export abstract class PlanningResolver implements ArgumentResolver {
  /** @internal Goes to the parameter's plan, and its refusal, unless `resolveArgument` is someone else's. */
  static resolveWith(resolver: ArgumentResolver, parameter: MethodParameter): ParameterPlan['resolve'] {
    const planned: unknown = Reflect.get(PlanningResolver.prototype, 'resolveArgument');
    let plan: ParameterPlan | undefined;
    return (request) =>
      resolver.resolveArgument === planned
        ? (plan ??= (resolver as PlanningResolver).#planOf(parameter)).resolve(request)
        : resolver.resolveArgument(parameter, request);
  }

  /** @internal Whether its plans apply `@Valid` themselves. */
  static readonly appliesValid: boolean = true;
  readonly #plans = new WeakMap<MethodParameter, ParameterPlan>();

  abstract supportsParameter(parameter: MethodParameter): boolean;

  /** @internal */
  protected abstract plan(parameter: MethodParameter): ParameterPlan;

  prepareParameter(parameter: MethodParameter): void {
    this.#planOf(parameter);
  }

  resolveArgument(parameter: MethodParameter, request: WebRequest): unknown {
    const value = this.#planOf(parameter).resolve(request);
    return value instanceof Promise ? value.then(unlessRefused) : unlessRefused(value);
  }

  describeParameter(parameter: MethodParameter): ParameterDescription | undefined {
    return this.#planOf(parameter).describe?.();
  }

  describeOperation(parameter: MethodParameter): OperationDescription | undefined {
    return this.#planOf(parameter).describeOperation?.();
  }

  #planOf(parameter: MethodParameter): ParameterPlan {
    let plan = this.#plans.get(parameter);
    if (!plan) this.#plans.set(parameter, (plan = this.plan(parameter)));
    return plan;
  }
}
