import type { StandardSchemaV1 } from '@standard-schema/spec';
import { quiet } from '../../promises/maybe-promise.js';
import { type Binding, INVALID, type Note } from '../binding.js';
import type { PathSegment } from '../field-path.js';
import type { Sent } from '../form/form-node.js';
import type { SchemaShape } from '../shapes/shape.js';
import { isOpaqueSchema } from '../shapes/traits.js';
import { IssueRecorder, pathOf } from '../validation/issues.js';
import { droppingRefusedBlanks } from '../validation/refused-blanks.js';
import { type Validate, validatorOf } from '../validation/run-schema.js';
import { validateByTrial } from '../validation/trial-conversion.js';
import type { Read, Reader, Setting, Settled } from './reader.js';

type Result = StandardSchemaV1.Result<unknown>;

/** Converts what was sent for a Standard Schema, and then validates it once, whole. */
export class SchemaReader implements Reader {
  readonly #inner: Reader;
  readonly #validate: Validate;
  readonly #validateText: Validate;
  readonly #isOpaque: boolean;
  readonly #issues: IssueRecorder;

  constructor(shape: SchemaShape, setting: Setting) {
    this.#inner = setting.readerOf(shape.inner, { inSchema: true });
    this.#validate = validatorOf(shape.schema);
    this.#validateText = droppingRefusedBlanks(this.#validate, shape.inner);
    this.#isOpaque = isOpaqueSchema(shape);
    this.#issues = new IssueRecorder(shape.inner);
  }

  text(sent: Sent, binding: Binding, existing?: unknown): Read {
    const { noted } = binding;
    const validate: Validate = this.#isOpaque
      ? (input) => validateByTrial(this.#validate, input, binding.limits.parameters)
      : this.#validateText;
    return this.#judge(this.#inner.text(sent, binding, existing), validate, noted, binding);
  }

  data(value: unknown, binding: Binding): Read {
    const { noted } = binding;
    return this.#judge(this.#inner.data(value, binding), this.#validate, noted, binding);
  }

  /** Its default, if it has one. That it refuses to be absent is not a fault of its own. */
  absent(binding: Binding): Read {
    const valueOf = (result: Result): Settled => (result.issues ? undefined : (result.value as Settled));
    const result = this.#validate(undefined);
    if (!(result instanceof Promise)) return valueOf(result);
    binding.defer();
    return quiet(result.then(valueOf));
  }

  #judge(input: Read, validate: Validate, noted: number, binding: Binding): Read {
    if (input === INVALID) return INVALID;
    // A validator builds every fault before it returns any, so a mebibyte of `{},` would cost it gigabytes.
    const floods = binding.doubts > binding.limits.faults && binding.mayBeLarge;
    if (floods || binding.isExceeded) return binding.exceed('faults');
    const failed = binding.noted === noted ? undefined : binding.pathsSince(noted);
    const result = validate(input, binding.mostIssues);
    if (!(result instanceof Promise)) return this.#settle(result, input, failed, binding, undefined);
    const at = binding.defer();
    return quiet(result.then((late) => this.#settle(late, input, failed, binding, at)));
  }

  #settle(
    result: Result,
    input: Read,
    failed: PathSegment[][] | undefined,
    binding: Binding,
    at: Note | undefined,
  ): Settled {
    if (!result.issues) return result.value as Settled;
    this.#issues.record(result.issues, pathOf, input, failed ?? [], binding, at);
    binding.refused = input;
    return INVALID;
  }
}
