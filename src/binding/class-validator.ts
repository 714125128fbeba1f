import { validate, type ValidationError, type ValidatorOptions } from 'class-validator';
import type { PathSegment } from './field-path.js';
import type { ValidationIssue, Validator } from './validation.js';

/** Lets `@Valid()` use class-validator's decorators: `container.bind(Validator).toConstantValue(new ClassValidator())`. */
export class ClassValidator implements Validator {
  readonly #options: ValidatorOptions;

  constructor(options: ValidatorOptions = {}) {
    // By default it refuses an object with no constraints, which would blame the client for that.
    this.#options = { forbidUnknownValues: false, ...options };
  }

  async validate(value: object): Promise<ValidationIssue[]> {
    const issues: ValidationIssue[] = [];
    const isList = Array.isArray(value) || value instanceof Set;
    for (const [index, item] of (isList ? [...(value as object[])] : [value]).entries()) {
      collect(await validate(item, this.#options), isList ? [index] : [], false, issues);
    }
    return issues;
  }
}

function collect(errors: ValidationError[], base: PathSegment[], inList: boolean, issues: ValidationIssue[]): void {
  for (const { property, constraints = {}, children = [], value } of errors) {
    const path = [...base, inList ? Number(property) : property];
    for (const message of Object.values(constraints)) issues.push({ path, message });
    collect(children, path, Array.isArray(value) || value instanceof Set, issues);
  }
}
