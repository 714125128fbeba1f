// What `@Valid` asks beyond the type, put into a copy of the shape. Rules see converted values, under property names.
import {
  alternativesOf,
  coreOf,
  type FieldShape,
  type ObjectShape,
  type Shape,
  unwrapped,
  wrap,
} from '../binding/shapes/shape.js';
import { defaultsOf } from '../binding/shapes/shapes.js';
import type { JsonSchema } from '../binding/types.js';
import type { Validator } from '../binding/validation/validator.js';
import type { Variant } from './variants.js';

type Describe = NonNullable<Validator['describe']>;

const FOR_TEXT = /Length$|^(pattern|format|allOf)$/;
const FOR_NUMBERS = /imum$|^(multipleOf|type)$/;

/** Of a rule's keywords, those that mean for what is sent what they mean for the value that it becomes. */
function applicable(core: Shape, keywords: JsonSchema): JsonSchema {
  const holds = ([keyword]: [string, unknown]): boolean => {
    if (core.kind !== 'scalar') return core.kind === 'file' || !(FOR_TEXT.test(keyword) || FOR_NUMBERS.test(keyword));
    if (FOR_TEXT.test(keyword)) return core.type === String;
    if (FOR_NUMBERS.test(keyword)) return ['integer', 'number'].includes(core.converter.jsonSchema?.type as string);
    return !keyword.endsWith('Items');
  };
  return Object.fromEntries(Object.entries(keywords).filter(holds));
}

/** The shape with another core and further keywords, and with no name, since it is not what the name stands for. */
function rebuilt(shape: Shape, core: Shape, added: JsonSchema, nullable: boolean): Shape {
  const { keywords, optional } = unwrapped(shape);
  const inner = { ...core, id: undefined, keywords: { ...keywords, ...applicable(core, added) } };
  return wrap(inner, { nullable, optional });
}

/** Copies are made once for each pair, and handed out while still empty, since both may contain themselves. */
export function withSchemaRules(shape: Shape, rules: Shape, made = new Map<Shape, Map<Shape, Shape>>()): Shape {
  const [{ core, nullable }, asked] = [unwrapped(shape), unwrapped(rules)];
  if (asked.core.kind === 'any') return shape;
  if (core.kind === 'any') return rules;
  const copies = made.get(shape) ?? new Map<Shape, Shape>();
  made.set(shape, copies);
  if (copies.has(rules)) return copies.get(rules)!;
  const copy = wrap(shape);
  copies.set(rules, copy);

  const options = alternativesOf(rules);
  const choices = options.flatMap(
    (option): readonly unknown[] => (option.kind === 'scalar' && option.choices) || [undefined],
  );
  const keywords = { ...asked.keywords, ...(choices.length > 0 && !choices.includes(undefined) && { enum: choices }) };
  const inner = coreWithRules(core, asked.core, (child, childRules) => withSchemaRules(child, childRules, made));
  return Object.assign(copy, rebuilt(shape, inner, keywords, nullable && asked.nullable));
}

function coreWithRules(core: Shape, rules: Shape, narrow: (shape: Shape, rules: Shape) => Shape): Shape {
  if ('element' in core && 'element' in rules) return { ...core, element: narrow(core.element, rules.element) };
  if (core.kind !== 'object' || rules.kind !== 'object') return core;
  const defaults = defaultsOf(core);
  const fields = core.fields.map((field) => {
    const rule = rules.fields.find(({ property }) => property === field.property);
    if (!rule) return field;
    const required = field.required || (rule.required && !defaults.has(field.property));
    return { ...field, required, shape: narrow(field.shape, rule.shape) };
  });
  return { ...core, fields };
}

function withKeywords(shape: Shape, { items, ...keywords }: JsonSchema, refusesNull = false): Shape {
  const { nullable } = unwrapped(shape);
  const core = coreOf(shape);
  // A model keeps its name, as no keyword of a rule is about its fields.
  if (core.kind === 'object' || core.kind === 'union') return shape;
  const hasItems = 'element' in core && items !== undefined;
  const inner = hasItems ? { ...core, element: withKeywords(core.element, items as JsonSchema) } : core;
  const isSame = !hasItems && Object.keys(keywords).length === 0 && !(nullable && refusesNull);
  return isSame ? shape : rebuilt(shape, inner, keywords, nullable && !refusesNull);
}

/** A validator's rules belong to the class, so the copy keeps the class's name. */
export function withValidatorRules(shape: Shape, describe: Describe, made = new Map<Shape, Shape>()): Shape {
  const within = (child: Shape): Shape => withValidatorRules(child, describe, made);
  if (shape.kind === 'wrapper') return { ...shape, inner: within(shape.inner) };
  if ('element' in shape) return { ...shape, element: within(shape.element) };
  if (shape.kind === 'union' && shape.discriminator) {
    const branches = new Map([...shape.discriminator.branches].map(([tag, branch]) => [tag, within(branch)]));
    return { ...shape, branches: shape.branches.map(within), discriminator: { ...shape.discriminator, branches } };
  }
  if (shape.kind !== 'object' || !shape.type) return shape;
  if (made.has(shape)) return made.get(shape)!;
  const fields: FieldShape[] = [];
  const copy: ObjectShape & Variant = { ...shape, fields, variant: 'Validated' };
  made.set(shape, copy);
  const [rules, defaults] = [describe(shape.type), defaultsOf(shape)];
  for (const field of shape.fields) {
    const {
      schema = {},
      required = false,
      nested,
    } = Object.hasOwn(rules, field.property) ? rules[field.property]! : {};
    const isNeeded = required && !shape.isPartial && !defaults.has(field.property);
    const own = withKeywords(nested ? within(field.shape) : field.shape, schema, required);
    fields.push({ ...field, required: field.required || isNeeded, shape: own });
  }
  return copy;
}
