import type { Sent } from '../../binding/form/form-node.js';
import type { Shape } from '../../binding/shapes/shape.js';
import { misdeclared } from '../../errors/declaration-error.js';
import { unlessRefused } from '../../errors/refusal.js';
import { RequestError } from '../../errors/request-error.js';
import type { MethodParameter } from '../../handler/method-parameter.js';
import { DEFAULT_LIMITS, type Limits } from '../../http/limits.js';
import { ignore } from '../../promises/maybe-promise.js';
import type { WebRequest } from '../../request/web-request.js';
import type { CompiledValue } from '../../values/expression-evaluator.js';
import { ArgumentBinder, type BinderOptions, type Bound } from '../typing/argument-binder.js';

/** Converts and validates one named value. */
export class ValueConversion {
  readonly #shape: Shape;
  readonly #binder: ArgumentBinder;

  constructor(parameter: MethodParameter, shape: Shape, options: BinderOptions) {
    this.#shape = shape;
    this.#binder = new ArgumentBinder(parameter, shape, options);
  }

  fromText(sent: Sent, name: string, limits: Limits, request?: WebRequest): Bound {
    const binder = this.#binder;
    const binding = binder.begin(name, limits, request);
    return binder.finish(binder.reader.text(sent, binding), binding);
  }

  /** For a value that need not be text: an attribute, a file, or what an expression gives. */
  fromValue(value: unknown, name: string, limits: Limits): Bound {
    const shape = this.#shape;
    const isFraction = typeof value === 'number' && !Number.isInteger(value) && shape.kind === 'scalar';
    const isListForText = Array.isArray(value) && shape.kind === 'scalar' && shape.type === String;
    if (typeof value === 'string' || isFraction || isListForText) return this.fromText(String(value), name, limits);
    let data = value;
    // A list is copied, since a handler may change it.
    if (shape.kind === 'list' && Array.isArray(value)) data = [...(value as unknown[])];
    else if (shape.kind === 'list' && value !== undefined && typeof value !== 'object') data = [value];
    const binding = this.#binder.begin(name, limits);
    return this.#binder.finish(this.#binder.reader.data(data, binding), binding);
  }

  /** A schema's own default, if it has one. */
  fromNothing(name: string, limits: Limits): Bound {
    const binding = this.#binder.begin(name, limits);
    return this.#binder.finish(this.#binder.reader.absent?.(binding), binding);
  }

  /** A default or a `@Value`. What is wrong with it is the developer's fault, found at mount where it can be. */
  declared(text: string, compiled: CompiledValue): () => Bound {
    const blame = (error: unknown): never => {
      if (!(error instanceof RequestError)) throw error;
      throw misdeclared(`The value of '${text}' ${describe(error)}`, 'Correct the value or the type');
    };
    const get = (): Bound => {
      try {
        const value = this.fromValue(compiled.evaluate(), '', DEFAULT_LIMITS);
        return value instanceof Promise ? value.then(unlessRefused).catch(blame) : unlessRefused(value);
      } catch (error) {
        return blame(error);
      }
    };
    if (!compiled.pure) return get;
    const value = get();
    if (value instanceof Promise) value.catch(ignore);
    // An object is made afresh for each request, since a handler may change it.
    return compiled.constant && Object(value) !== value ? () => value : get;
  }
}

function describe({ faults: [first] }: RequestError): string {
  return first?.code === 'constraint' ? `is refused: ${first.message}` : (first?.message ?? 'is refused');
}
