import { BindingResult, Errors } from '../../binding/binding-result.js';
import { type Binding, INVALID, type Strictness } from '../../binding/binding.js';
import type { Sent } from '../../binding/form/form-node.js';
import type { RequestForm } from '../../binding/form/request-form.js';
import type { Read, Settled } from '../../binding/readers/reader.js';
import type { Shape } from '../../binding/shapes/shape.js';
import { hiddenPropertiesOf } from '../../binding/validation/secrets.js';
import type { Refusal } from '../../errors/refusal.js';
import type { MethodParameter } from '../../handler/method-parameter.js';
import { RequestState } from '../../request/request-state.js';
import type { WebRequest } from '../../request/web-request.js';
import { ArgumentBinder, type BinderOptions, type Bound } from './argument-binder.js';

const RESULT = new RequestState<BindingResult | undefined>();

export function isErrors(parameter: MethodParameter | undefined): boolean {
  return parameter !== undefined && (parameter.isPlain(Errors) || parameter.isPlain(BindingResult));
}

/** The result of the argument just resolved; an empty one where that was absent. */
export function takeBindingResult(request: WebRequest): BindingResult {
  const result = RESULT.get(request) ?? new BindingResult();
  RESULT.set(request, undefined);
  return result;
}

interface TextOptions {
  readonly name?: string | undefined;
  readonly form?: RequestForm | undefined;
  readonly existing?: unknown;
  readonly strictness?: Strictness | undefined;
}

/** Binds and validates a model, body or part. Its faults fail the request, unless the next parameter takes them. */
export class BoundArgument {
  readonly #binder: ArgumentBinder;
  readonly #handsOverFaults: boolean;
  readonly #hiddenNames: ReadonlySet<string>;

  constructor(parameter: MethodParameter, shape: Shape, options: BinderOptions) {
    this.#binder = new ArgumentBinder(parameter, shape, options);
    this.#hiddenNames = hiddenPropertiesOf(shape);
    this.#handsOverFaults = isErrors(parameter.handler.parameters[parameter.index + 1]);
  }

  text(sent: Sent, request: WebRequest, { name, form, existing, strictness }: TextOptions): Bound {
    const binding = this.#binder.begin(name, request.limits, request);
    binding.form = form;
    if (strictness) binding.strictness = strictness;
    return this.#finish(this.#binder.reader.text(sent, binding, existing), binding, request);
  }

  data(data: unknown, request: WebRequest, strictness: Strictness, name?: string): Bound {
    const binding = this.#binder.begin(name, request.limits, request);
    binding.strictness = strictness;
    return this.#finish(this.#binder.reader.data(data, binding), binding, request);
  }

  /** Validates a value that the request is not to touch. */
  untouched(value: unknown, request: WebRequest): Bound {
    const binding = this.#binder.begin(undefined, request.limits, request);
    const isSchema = this.#binder.shape.kind === 'schema';
    return this.#finish(isSchema ? this.#binder.reader.data(value, binding) : (value as Read), binding, request);
  }

  #finish(read: Read, binding: Binding, request: WebRequest): Bound {
    if (!this.#handsOverFaults) return this.#binder.finish(read, binding);
    return this.#binder.validate(read, binding, (value) => this.#handOver(value, binding, request));
  }

  /** What a schema refuses as a whole is handed over as it was read, so that a form can be shown again. */
  #handOver(value: Settled, binding: Binding, request: WebRequest): Settled | Refusal {
    binding.throwIfExceeded();
    const { kind } = this.#binder.shape;
    const refusesWhole = kind === 'schema' || kind === 'union';
    const target = refusesWhole && value === INVALID ? (binding.refused as Settled) : value;
    if (target === INVALID || (refusesWhole && Object(target) !== target)) return binding.refusal() ?? target;
    const result = new BindingResult(target, binding.faults(), binding.form?.texts());
    result.hiddenNames = this.#hiddenNames;
    RESULT.set(request, result);
    return target;
  }
}
