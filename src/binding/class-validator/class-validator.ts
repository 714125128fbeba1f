import { type ValidationError, Validator as Runner, type ValidatorOptions } from 'class-validator';
import { ValidationExecutor } from 'class-validator/cjs/validation/ValidationExecutor.js';
import { ignore } from '../../promises/maybe-promise.js';
import { rulesOf } from '../class-validator-rules.js';
import type { PathSegment } from '../field-path.js';
import type { FieldDeclaration } from '../field.js';
import type { ModelClass, ObjectShape, Side } from '../shapes/shape.js';
import { isPlainObject } from '../types.js';
import type { PropertyRules, ValidationIssue, Validator } from '../validation/validator.js';
import { dtoFieldsOf } from './dto-fields.js';
import { loosenDerived } from './rules.js';
import { warnOf } from './warnings.js';

/**
 * Makes a class with class-validator's decorators a model, and lets `@Valid()` use them:
 * `container.bind(Validator).toConstantValue(new ClassValidator())`.
 */
export class ClassValidator implements Validator {
  readonly #options: ValidatorOptions;

  constructor(options: ValidatorOptions = {}) {
    // By default it refuses an object with no constraints, which would blame the client for that.
    this.#options = { forbidUnknownValues: false, ...options, validationError: { target: true, value: true } };
  }

  async validate(value: object): Promise<ValidationIssue[]> {
    const issues: ValidationIssue[] = [];
    for (const [path, model] of modelsIn(value, [])) collect(await this.#run(model), path, false, issues);
    return issues;
  }

  describe(model: new () => object): Readonly<Record<string, PropertyRules>> {
    return rulesOf(model, this.#options);
  }

  /** @internal */
  fieldsOf(model: ModelClass, side: Side): FieldDeclaration[] {
    return dtoFieldsOf(model, side);
  }

  /** @internal */
  prepare(model: ObjectShape, side: Side): void {
    loosenDerived(model.type!);
    warnOf(model, side, this.#options);
  }

  /** The package's own `validate` abandons the asynchronous rules that it has begun when a later rule throws. */
  async #run(model: object): Promise<ValidationError[]> {
    loosenDerived(model.constructor as ModelClass);
    const executor = new ValidationExecutor(new Runner(), this.#options);
    const errors: ValidationError[] = [];
    try {
      executor.execute(model, undefined as never, errors);
    } finally {
      for (const begun of executor.awaitingPromises) begun.catch(ignore);
    }
    await Promise.all(executor.awaitingPromises);
    return executor.stripEmptyErrors(errors);
  }
}

/** The value itself, or what its lists and maps hold at any depth. */
function* modelsIn(value: unknown, path: PathSegment[]): Generator<[PathSegment[], object]> {
  if (Array.isArray(value) || value instanceof Set) {
    for (const [index, item] of [...value].entries()) yield* modelsIn(item, [...path, index]);
  } else if (value instanceof Map || isPlainObject(value)) {
    const entries = value instanceof Map ? (value as Map<string, unknown>) : Object.entries(value);
    for (const [key, item] of entries) yield* modelsIn(item, [...path, key]);
  } else if (typeof value === 'object' && value !== null) {
    yield [path, value];
  }
}

function collect(errors: ValidationError[], base: PathSegment[], inList: boolean, issues: ValidationIssue[]): void {
  for (const { property, constraints = {}, children = [], value } of errors) {
    const path = [...base, inList ? Number(property) : property];
    for (const message of Object.values(constraints)) issues.push({ path, message });
    collect(children, path, Array.isArray(value) || value instanceof Set, issues);
  }
}
