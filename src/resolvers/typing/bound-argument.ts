import { BindingResult, Errors } from '../../binding/binding-result.js';
import { Binding, INVALID } from '../../binding/binding.js';
import { bind } from '../../binding/data-binder.js';
import type { Shape } from '../../binding/shape.js';
import { applyCheck, type Check } from '../../binding/validation.js';
import type { Place } from '../../errors/faults.js';
import type { MethodParameter } from '../../handler/method-parameter.js';
import { andThen } from '../../promises/maybe-promise.js';
import type { WebRequest } from '../../request/web-request.js';
import { checkOf } from './valid.js';

const results = new WeakMap<WebRequest, BindingResult>();

export function isErrors(parameter: MethodParameter | undefined): boolean {
  return parameter !== undefined && (parameter.isPlain(Errors) || parameter.isPlain(BindingResult));
}

/** The result of the argument just resolved; an empty one where that was absent. */
export function takeBindingResult(request: WebRequest): BindingResult {
  const result = results.get(request) ?? new BindingResult();
  results.delete(request);
  return result;
}

/** Binds and validates a model, body or part. Its faults fail the request, unless the next parameter takes them. */
export class BoundArgument {
  readonly #shape: Shape;
  readonly #check: Check | undefined;
  readonly #handsOverFaults: boolean;

  constructor(parameter: MethodParameter, shape: Shape) {
    this.#shape = shape;
    this.#check = checkOf(parameter, shape);
    this.#handsOverFaults = isErrors(parameter.handler.parameters[parameter.index + 1]);
  }

  bind(
    input: unknown,
    place: Place,
    request: WebRequest,
    existing?: unknown,
    submitted?: ReadonlyMap<string, readonly string[]>,
  ): unknown {
    const binding = new Binding(place, request.limits, request);
    const value = applyCheck(this.#check, bind(this.#shape, input, binding, existing), binding);
    if (!this.#handsOverFaults && binding.faults.length === 0 && !(value instanceof Promise)) return value;
    return andThen(value, (checked) => {
      const isUsable = checked !== INVALID && (this.#shape.kind !== 'schema' || Object(checked) === checked);
      if (this.#handsOverFaults && isUsable)
        results.set(request, new BindingResult(checked, binding.faults, submitted));
      else binding.throwIfFaulty();
      return checked;
    });
  }
}
