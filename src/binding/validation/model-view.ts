import { isRecord } from '../readers/reader.js';
import { alternativesOf, type ObjectShape, type Shape, unwrapped } from '../shapes/shape.js';
import { shapesUnder, takesEmptyText } from '../shapes/traits.js';

type Fields = Record<string, unknown>;

/** Under the wrapper of a nullable field. A schema's value is its own affair. */
function bare(shape: Shape): Shape {
  return shape.kind === 'wrapper' ? shape.inner : shape;
}

/** The model that a bound value is an instance of. */
function modelOf(shape: Shape, value: unknown): ObjectShape | undefined {
  if (shape.kind === 'object') return shape.type && value instanceof shape.type ? shape : undefined;
  if (shape.kind !== 'union' || !isRecord(value)) return undefined;
  return shape.branches.find((it): it is ObjectShape => it.kind === 'object' && it.type === value.constructor);
}

function define(target: Fields, property: string, value: unknown): void {
  if (!(property in target)) target[property] = value;
  else Object.defineProperty(target, property, { value, enumerable: true, writable: true, configurable: true });
}

function hasJustItsFields({ fields }: ObjectShape, value: Fields): boolean {
  let count = 0;
  for (const key in value) if (fields[count++]?.property !== key || value[key] === undefined) return false;
  return count === fields.length;
}

function copyOf({ type, fields }: ObjectShape, value: Fields): Fields {
  const copy = Object.create(type!.prototype as object) as Fields;
  for (const { property, readOnly } of fields) {
    if ((!readOnly || Object.hasOwn(value, property)) && value[property] !== undefined)
      define(copy, property, value[property]);
  }
  return copy;
}

/**
 * A bound value as a schema is to see it: with its declared fields, and only those that have a value, since some schemas
 * tell undefined from a key that is not there. What is so already is not copied.
 */
export function viewOf(declared: Shape, value: unknown): unknown {
  const shape = bare(declared);
  if (shape.kind === 'list' && Array.isArray(value) && shape.element.kind !== 'scalar') {
    const items = value.map((item) => viewOf(shape.element, item));
    return items.every((item, index) => item === value[index]) ? value : items;
  }
  const model = modelOf(shape, value);
  if (!model) return value;
  const bound = value as Fields;
  let view = hasJustItsFields(model, bound) ? bound : copyOf(model, bound);
  for (const { property, shape: fieldShape } of model.fields) {
    if (fieldShape.kind === 'scalar') continue;
    const field = viewOf(fieldShape, bound[property]);
    if (field === bound[property]) continue;
    if (view === bound) view = copyOf(model, bound);
    define(view, property, field);
  }
  const tag = shape.kind === 'union' ? shape.discriminator! : undefined;
  if (!tag || model.fields.some(({ name }) => name === tag.name)) return view;
  if (view === bound) view = copyOf(model, bound);
  define(view, tag.name, [...tag.branches].find(([, branch]) => branch === model)![0]);
  return view;
}

/** Takes over what the schema trimmed or defaulted, and keeps models instances of their classes. */
export function adopt(declared: Shape, bound: unknown, output: unknown): unknown {
  const shape = bare(declared);
  if (shape.kind === 'list' && Array.isArray(bound) && Array.isArray(output)) {
    return shape.element.kind === 'scalar' ? output : output.map((it, index) => adopt(shape.element, bound[index], it));
  }
  const known = modelOf(shape, bound);
  const model = known ?? (shape.kind === 'object' && shape.type ? shape : undefined);
  if (!model || typeof output !== 'object' || output === null) return output;
  const target = known ? (bound as Fields) : new model.type!();
  for (const { property, shape: fieldShape, readOnly } of model.fields) {
    const given = (output as Fields)[property];
    const had = target[property];
    if (given === had || !(property in output)) continue;
    if ((model.isPartial && had === undefined) || (readOnly && !Object.hasOwn(target, property))) continue;
    target[property] = adopt(fieldShape, had, given);
  }
  return target;
}

/** Does for a form that was bound to a class what the schema's own reader would: an empty text may be absent, or null. */
export function clearRefusedBlanks(declared: Shape, rules: readonly Shape[], value: unknown): void {
  const shape = bare(declared);
  const rulesUnder = (key: string): Shape[] => rules.flatMap((rule) => shapesUnder(rule, key));
  if (shape.kind === 'list' && Array.isArray(value) && shape.element.kind !== 'scalar') {
    const forItems = rulesUnder('0');
    for (const item of value) clearRefusedBlanks(shape.element, forItems, item);
  }
  const bound = value as Fields;
  for (const { property, shape: fieldShape, required, readOnly } of modelOf(shape, value)?.fields ?? []) {
    if (readOnly) continue;
    if (isRecord(bound[property]) || Array.isArray(bound[property]))
      clearRefusedBlanks(fieldShape, rulesUnder(property), bound[property]);
    if (bound[property] !== '' || required) continue;
    const objects = rules.flatMap((rule) => alternativesOf(rule)).filter((option) => option.kind === 'object');
    const fields = objects.flatMap((object) => object.fields.filter(({ name }) => name === property));
    if (fields.length === 0 || fields.some((field) => takesEmptyText(field.shape))) continue;
    if (fields.every((field) => !field.required)) bound[property] = undefined;
    else if (fields.every((field) => unwrapped(field.shape).nullable)) bound[property] = null;
  }
}
