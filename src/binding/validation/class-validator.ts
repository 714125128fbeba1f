import { validate, type ValidationError, type ValidatorOptions } from 'class-validator';
import { rulesOf } from '../class-validator-rules.js';
import { isLeftOut } from '../derived-types.js';
import type { PathSegment } from '../field-path.js';
import type { PropertyRules, ValidationIssue, Validator } from './validator.js';

/** Lets `@Valid()` use class-validator's decorators: `container.bind(Validator).toConstantValue(new ClassValidator())`. */
export class ClassValidator implements Validator {
  readonly #options: ValidatorOptions;

  constructor(options: ValidatorOptions = {}) {
    // By default it refuses an object with no constraints, which would blame the client for that.
    this.#options = { forbidUnknownValues: false, ...options, validationError: { target: true, value: true } };
  }

  async validate(value: object): Promise<ValidationIssue[]> {
    const issues: ValidationIssue[] = [];
    const isList = Array.isArray(value) || value instanceof Set;
    for (const [index, item] of (isList ? [...(value as object[])] : [value]).entries()) {
      collect(await validate(item, this.#options), isList ? [index] : [], false, issues);
    }
    return issues;
  }

  describe(model: new () => object): Readonly<Record<string, PropertyRules>> {
    return rulesOf(model, this.#options);
  }
}

function collect(errors: ValidationError[], base: PathSegment[], inList: boolean, issues: ValidationIssue[]): void {
  for (const { property, constraints = {}, children = [], value, target } of errors) {
    if (target && isLeftOut(target, property)) continue;
    const path = [...base, inList ? Number(property) : property];
    for (const message of Object.values(constraints)) issues.push({ path, message });
    collect(children, path, Array.isArray(value) || value instanceof Set, issues);
  }
}
