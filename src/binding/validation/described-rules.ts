import { Int, NUMBER } from '../conversion/numbers.js';
import { expressionsOf } from '../shapes/from-json-schema.js';
import { ANY, coreOf, type FieldShape, type Shape, wrap } from '../shapes/shape.js';
import type { JsonSchema } from '../types.js';
import type { Validator } from './validator.js';

/** What a validator says it asks of a model, in the form that a schema's input has: by property, and with no classes. */
export function describedRulesOf(shape: Shape, validator: Validator, made = new Map<Shape, Shape>()): Shape {
  const core = shape.kind === 'schema' ? ANY : coreOf(shape);
  const within = (child: Shape): Shape => describedRulesOf(child, validator, made);
  if (core.kind === 'list') return { ...core, element: within(core.element), keywords: {} };
  if (core.kind === 'union') return { kind: 'union', branches: core.branches.map(within), keywords: {} };
  if (core.kind !== 'object' || !core.type || !validator.describe) return ANY;
  if (made.has(core)) return made.get(core)!;
  const fields: FieldShape[] = [];
  made.set(core, { kind: 'object', fields, rest: ANY, keywords: {} });
  const rules = validator.describe(core.type);
  for (const { property, shape: declared } of core.fields) {
    if (!Object.hasOwn(rules, property)) continue;
    const { schema = {}, required = false, nested } = rules[property]!;
    const ruled = nested ? within(declared) : bounded(declared, schema);
    const field = required ? ruled : wrap(ruled, { nullable: true });
    fields.push({ name: property, property, shape: field, required: required && !core.isPartial });
  }
  return made.get(core)!;
}

function bounded(shape: Shape, keywords: JsonSchema): Shape {
  const core = shape.kind === 'schema' ? ANY : coreOf(shape);
  if (core.kind === 'list') {
    return { ...core, element: bounded(core.element, (keywords.items ?? {}) as JsonSchema), keywords };
  }
  if (core.kind !== 'scalar') return ANY;
  if (core.type === Int || core.type === Number) return { kind: 'scalar', type: Number, converter: NUMBER, keywords };
  const expressions = typeof keywords.pattern === 'string' ? expressionsOf(keywords.pattern) : [];
  return core.type === String ? { ...core, keywords, expressions } : ANY;
}
