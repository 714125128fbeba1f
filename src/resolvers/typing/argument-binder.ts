import { Binding, INVALID, type Origin } from '../../binding/binding.js';
import type { Read, Reader, Settled } from '../../binding/readers/reader.js';
import type { Shape } from '../../binding/shapes/shape.js';
import type { Separator } from '../../binding/types.js';
import type { Check } from '../../binding/validation/checks.js';
import { isSecretName } from '../../errors/censor.js';
import type { Refusal } from '../../errors/refusal.js';
import type { MethodParameter } from '../../handler/method-parameter.js';
import type { Limits } from '../../http/limits.js';
import type { MaybePromise } from '../../promises/maybe-promise.js';
import type { WebRequest } from '../../request/web-request.js';
import { readerFor } from './reader-for.js';
import { checkOf } from './valid.js';

/** An argument, or the refusal of it. */
export type Bound = MaybePromise<Settled | Refusal>;

export interface BinderOptions {
  readonly source: string;
  readonly separator?: Separator | false | undefined;
  readonly secret?: boolean | undefined;
}

/** One parameter's reader and validation. */
export class ArgumentBinder {
  readonly shape: Shape;
  readonly reader: Reader;
  readonly #origin: Origin;
  readonly #check: Check | undefined;

  constructor(parameter: MethodParameter, shape: Shape, { source, separator, secret = false }: BinderOptions) {
    this.shape = shape;
    this.reader = readerFor(shape, separator);
    // A model's fields speak for themselves, whatever the parameter that holds it is called.
    this.#origin = { source, secret: secret || (shape.kind === 'scalar' && isSecretName(parameter.name)) };
    this.#check = checkOf(parameter, shape);
  }

  begin(name: string | undefined, limits: Limits, request?: WebRequest): Binding {
    return new Binding(this.#origin, name, limits, request);
  }

  /** Validates what the reader gave, and refuses for the faults of both. */
  finish(read: Read, binding: Binding): Bound {
    if (binding.noted === 0 && this.#check === undefined) return read;
    return this.validate(read, binding, orRefusal);
  }

  /** A value that is absent or did not bind is not validated. */
  validate(read: Read, binding: Binding, next: (value: Settled, binding: Binding) => Settled | Refusal): Bound {
    if (read instanceof Promise) return read.then((late) => this.validate(late, binding, next));
    binding.throwIfExceeded();
    const checked = this.#check && read !== INVALID && read !== undefined ? this.#check(read, binding) : read;
    return checked instanceof Promise ? checked.then((late) => next(late, binding)) : next(checked, binding);
  }
}

function orRefusal(value: Settled, binding: Binding): Settled | Refusal {
  return binding.refusal() ?? value;
}
