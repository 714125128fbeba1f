import type { StandardSchemaV1 } from '@standard-schema/spec';
import { faults } from '../../errors/faults.js';
import { isThenable, quiet } from '../../promises/maybe-promise.js';
import { type Binding, INVALID } from '../binding.js';
import { countIssues, validateWithinLimit } from '../fault-flood.js';
import { valueAt } from '../field-path.js';
import { FormNode } from '../form-node.js';
import type { SchemaShape } from '../shape.js';
import { pathOf } from './issues.js';
import { mergeOver, toSchemaInput } from './schema-input.js';
import { validateByTrial } from './trial-conversion.js';

/** Gives the schema's output. An argument that fails as a whole is its input, so that a form can be shown again. */
export function bindSchema(shape: SchemaShape, input: unknown, binding: Binding, existing: unknown): unknown {
  const { schema, hint, split } = shape;
  const converted = toSchemaInput(hint, input, binding, split);
  const isForm = input instanceof FormNode;
  const data = isForm ? mergeOver(existing, converted) : converted;
  const result =
    isForm && !hint
      ? validateByTrial(schema, data, binding.limits.parameters)
      : validateWithinLimit(data, (it) => schema['~standard'].validate(it), countIssues, binding);
  if (!isThenable(result) && !result.issues) return result.value;
  const base = [...binding.path];

  const settle = (outcome: StandardSchemaV1.Result<unknown>): unknown => {
    if (!outcome.issues) return outcome.value;
    for (const issue of outcome.issues) {
      binding.reject(() => {
        const path = pathOf(issue);
        return faults.constraint(binding.placeAt([...base, ...path]), issue.message, valueAt(data, path));
      });
    }
    return base.length === 0 ? data : INVALID;
  };
  return isThenable(result) ? quiet(Promise.resolve(result).then(settle)) : settle(result);
}
