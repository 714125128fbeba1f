import type { StandardSchemaV1 } from '@standard-schema/spec';
import { andThen } from '../../promises/maybe-promise.js';
import type { Binding } from '../binding.js';
import type { Read, Reader, Settled } from '../readers/reader.js';
import type { Shape } from '../shapes/shape.js';
import { IssueRecorder, pathOf } from './issues.js';
import { clearRefusedBlanks } from './model-blanks.js';
import { viewOf } from './model-view.js';
import { validatorOf } from './run-schema.js';
import type { Validator } from './validator.js';

/** Validates a bound value, notes the faults, and gives the value to go on with. */
export type Check = (value: Settled, binding: Binding) => Read;

/** What a validator asks, as far as it shows that, and the reader for it. */
export interface Rules {
  readonly shape: Shape;
  readonly reader: Reader;
}

/** A validator builds every fault before it returns any, so those that are certain are counted first. */
function floods({ reader }: Rules, value: unknown, binding: Binding): boolean {
  return binding.mayBeLarge && binding.attempt(() => reader.data(value, binding)).doubts > binding.limits.faults;
}

export function validatorCheck(validator: Validator, rules: Rules, shape: Shape): Check {
  const recorder = new IssueRecorder(shape);
  return (value, binding) => {
    if (binding.form) clearRefusedBlanks(shape, [rules.shape], value);
    if (floods(rules, value, binding)) return binding.exceed('faults');
    return andThen(validator.validate(value as object), (issues) => {
      if (issues.length > 0) recorder.record(issues, ({ path }) => path, value, binding.pathsSince(0), binding);
      return value;
    });
  };
}

export function schemaCheck(schema: StandardSchemaV1, rules: Rules, shape: Shape): Check {
  const validate = validatorOf(schema);
  const view = viewOf(shape);
  const recorder = new IssueRecorder(shape);
  return (value, binding) => {
    if (binding.form) clearRefusedBlanks(shape, [rules.shape], value);
    const shown = view.show(value);
    if (floods(rules, shown, binding)) return binding.exceed('faults');
    return andThen(validate(shown, binding.mostIssues), (result) => {
      if (!result.issues) return view.adopt(value, result.value) as Settled;
      recorder.record(result.issues, pathOf, value, binding.pathsSince(0), binding);
      return value;
    });
  };
}
