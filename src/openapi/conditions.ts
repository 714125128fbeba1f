import type { JsonSchema } from '../binding/types.js';
import type { Mapping } from '../handler/mapping.js';
import { type Condition, conditionsOf } from '../routing/conditions.js';
import { isSameParameter, type Parameter } from './objects.js';

/** A condition's text, as the JSON value that a client gives to send it. */
function valueFor(schema: JsonSchema, text: string): unknown {
  if (schema.type === 'boolean' && /^(true|false)$/.test(text)) return text === 'true';
  return /^(integer|number)$/.test(String(schema.type)) && String(Number(text)) === text ? Number(text) : text;
}

function constrained(parameter: Parameter, { negated, value }: Condition): Parameter {
  const { schema } = parameter;
  if (value === undefined || !schema || schema.type === 'array') return { ...parameter, required: !negated };
  const values = { enum: [valueFor(schema, value)] };
  if (negated) {
    const refused = (schema.not as { enum?: unknown[] } | undefined)?.enum ?? [];
    return { ...parameter, schema: { ...schema, not: { enum: [...refused, ...values.enum] } } };
  }
  const { default: _default, ...rules } = schema;
  return { ...parameter, required: true, schema: { ...rules, ...values } };
}

/** The parameters, with what a mapping's `params` and `headers` ask of them. One that has to be absent is left out. */
export function withConditions(described: readonly Parameter[], mapping: Mapping): Parameter[] {
  const parameters = [...described];
  for (const condition of conditionsOf(mapping)) {
    const plain = { name: condition.name, in: condition.in, required: false, schema: { type: 'string' } };
    const found = parameters.findIndex((parameter) => isSameParameter(parameter, plain));
    const index = found < 0 ? parameters.length : found;
    if (condition.negated && condition.value === undefined) parameters.splice(index, 1);
    else parameters[index] = constrained(parameters[index] ?? plain, condition);
  }
  return parameters;
}
