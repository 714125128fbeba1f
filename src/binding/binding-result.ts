import { isSecretName } from '../errors/censor.js';
import { isSecretFault } from '../errors/faults.js';
import type { Fault } from '../errors/request-error.js';
import { parseFieldPath, valueAt } from './field-path.js';

export interface FieldError {
  /** The path as the client writes it, such as `items[0].qty`. Empty for an error of the whole object. */
  readonly field: string;
  readonly code: string;
  readonly message: string;
  /** Undefined for a secret. */
  readonly rejectedValue: unknown;
}

const DEEPEST_PATH = 100;

function segmentsOf(field: string): string[] {
  return parseFieldPath(field, DEEPEST_PATH) ?? [field];
}

/** The same for `a.b` and `a[b]`, and for `a` and `a[]`. */
function keyOf(field: string): string {
  return JSON.stringify(segmentsOf(field));
}

/** What was wrong with the model, body or part just before this parameter. Taking it keeps the request from failing. */
export class Errors {
  /** @internal The fields that are declared as secret. */
  hiddenNames: ReadonlySet<string> | undefined;
  readonly #errors: FieldError[];
  readonly #submitted: ReadonlyMap<string, readonly string[]>;
  readonly #target: unknown;

  /** A test of a handler can make an empty one with `new BindingResult(target)`. */
  constructor(target?: unknown, faults: readonly Fault[] = [], submitted?: ReadonlyMap<string, readonly string[]>) {
    this.#target = target;
    this.#submitted = new Map([...(submitted ?? [])].map(([name, values]) => [keyOf(name), values]));
    this.#errors = faults.map((fault) => {
      const { name = '', code, message, value } = fault;
      const rejectedValue = isSecretFault(fault) ? undefined : (this.#submittedText(name) ?? value);
      return { field: name, code, message, rejectedValue };
    });
  }

  get allErrors(): readonly FieldError[] {
    return this.#errors;
  }

  get fieldErrors(): FieldError[] {
    return this.#errors.filter(({ field }) => field !== '');
  }

  get globalErrors(): FieldError[] {
    return this.#errors.filter(({ field }) => field === '');
  }

  hasErrors(): boolean {
    return this.#errors.length > 0;
  }

  /** The field's first error. */
  getFieldError(field: string): FieldError | undefined {
    const wanted = keyOf(field);
    return this.#errors.find((error) => keyOf(error.field) === wanted);
  }

  /** What to show in the field again: the text as it was typed, or else the rejected or the bound value. */
  getFieldValue(field: string): unknown {
    const bound = valueAt(this.#target, segmentsOf(field));
    return this.#submittedText(field) ?? this.getFieldError(field)?.rejectedValue ?? bound;
  }

  /** Adds an error that the handler found itself. */
  rejectValue(field: string, code: string, message: string): void {
    const isShown = field !== '' && !isSecretName(field) && !segmentsOf(field).some((it) => this.hiddenNames?.has(it));
    this.#errors.push({ field, code, message, rejectedValue: isShown ? this.getFieldValue(field) : undefined });
  }

  /** Adds an error of the whole object. */
  reject(code: string, message: string): void {
    this.rejectValue('', code, message);
  }

  toJSON(): readonly FieldError[] {
    return this.#errors;
  }

  #submittedText(field: string): string | readonly string[] | undefined {
    const values = this.#submitted.get(keyOf(field));
    return values?.length === 1 ? values[0] : values;
  }
}

/** `Errors`, with the object that they are about. */
export class BindingResult<Target = unknown> extends Errors {
  readonly target: Target | undefined;

  constructor(target?: Target, faults?: readonly Fault[], submitted?: ReadonlyMap<string, readonly string[]>) {
    super(target, faults, submitted);
    this.target = target;
  }
}
