import { quiet, whenAll } from '../promises/maybe-promise.js';
import { MultipartFile } from '../http/multipart/multipart-file.js';
import { bindScalar } from './bind-scalar.js';
import { type Binding, INVALID } from './binding.js';
import type { PathSegment } from './field-path.js';
import { FormNode } from './form-node.js';
import { bindSchema } from './schema/bind-schema.js';
import { toSchemaInput } from './schema/schema-input.js';
import {
  expectationOf,
  type FieldShape,
  isList,
  type ListShape,
  type MapShape,
  type ModelShape,
  type Shape,
} from './shape.js';

type Fields = Record<string, unknown>;

/**
 * Binds a `FormNode` or parsed data to a shape, on top of an existing value if there is one. Gives the value,
 * undefined where it is absent, INVALID, or a promise of one of these where a schema is asynchronous.
 */
export function bind(shape: Shape, input: unknown, binding: Binding, existing?: unknown): unknown {
  if (shape.kind === 'schema') return bindSchema(shape, input, binding, existing);
  if (input === undefined || input === null) return shape.kind === 'any' ? input : undefined;
  if (input instanceof FormNode && input.isReset) return emptyValue(shape);
  switch (shape.kind) {
    case 'scalar':
      return bindScalar(shape, input, binding);
    case 'model':
      return bindModel(shape, input, binding, existing);
    case 'list':
    case 'set':
      return bindList(shape, input, binding, existing);
    case 'map':
    case 'record':
      return bindMap(shape, input, binding, existing);
    case 'file':
      return bindFile(input, binding);
    case 'any':
      return toSchemaInput(undefined, input, binding, true);
  }
}

function bindAt(segment: PathSegment, shape: Shape, input: unknown, binding: Binding, existing: unknown): unknown {
  binding.path.push(segment);
  const value = bind(shape, input, binding, existing);
  binding.path.pop();
  return value;
}

function missingAt(segment: PathSegment, shape: Shape, binding: Binding): typeof INVALID {
  binding.path.push(segment);
  binding.missing(expectationOf(shape));
  binding.path.pop();
  return INVALID;
}

function emptyValue(shape: Shape): unknown {
  if (shape.kind === 'scalar') return shape.type === Boolean ? false : undefined;
  if (isList(shape)) return shape.kind === 'set' ? new Set() : [];
  return shape.kind === 'map' ? new Map() : shape.kind === 'record' ? {} : undefined;
}

function bindFile(input: unknown, binding: Binding): unknown {
  const sent = input instanceof FormNode ? input.values() : [input];
  const file = sent.find((value) => value instanceof MultipartFile);
  if (file || (sent.length > 0 && sent.every((value) => value === ''))) return file;
  return binding.invalid(expectationOf({ kind: 'file' }));
}

/** The named children of an input, undefined where it is empty text, or INVALID where it is no object. */
function childrenOf(input: unknown, binding: Binding): Map<string, unknown> | Fields | undefined | typeof INVALID {
  if (input instanceof FormNode) {
    const values = input.values();
    const stray = values.find((value) => value !== '');
    if (stray !== undefined) return binding.invalid('an object', stray);
    const children = input.children();
    return children.size === 0 && values.length > 0 ? undefined : children;
  }
  return typeof input === 'object' && !Array.isArray(input) ? (input as Fields) : binding.invalid('an object', input);
}

function bindModel(shape: ModelShape, input: unknown, binding: Binding, existing: unknown): unknown {
  const children = childrenOf(input, binding);
  if (children === undefined || children === INVALID) return children;
  const target = existing instanceof shape.type ? existing : new shape.type();
  // What was stored under a class that has since changed comes back as plain data.
  if (existing && target !== existing) adoptFields(shape, target, existing as Fields);
  const pending: unknown[] = [];
  for (const field of shape.fields) {
    const { name, property } = field;
    const sent =
      children instanceof Map ? children.get(name) : Object.hasOwn(children, name) ? children[name] : undefined;
    if (sent === undefined) {
      if (field.required && target[property] === undefined) missingAt(name, field.shape, binding);
    } else if (sent === null && field.nullable) {
      target[property] = null;
    } else {
      const value = bindAt(name, field.shape, sent, binding, target[property]);
      if (value instanceof Promise) pending.push(quiet(value.then((late) => assign(target, field, late))));
      else if (value !== undefined) assign(target, field, value);
      else clear(shape, target, field, sent, existing !== undefined, binding);
    }
  }
  return whenAll(pending, () => target);
}

function adoptFields(shape: ModelShape, target: Fields, source: Fields): void {
  for (const { property } of shape.fields) if (source[property] !== undefined) target[property] = source[property];
}

function assign(target: Fields, { property }: FieldShape, value: unknown): void {
  if (value !== INVALID && value !== undefined) target[property] = value;
}

/** A field that was sent empty goes back to its class's default; one that was reset has no value. */
function clear(
  model: ModelShape,
  target: Fields,
  field: FieldShape,
  sent: unknown,
  reused: boolean,
  binding: Binding,
): void {
  const { property } = field;
  if (sent instanceof FormNode && sent.isReset) target[property] = undefined;
  else if (reused) target[property] = new model.type()[property];
  if (field.required && target[property] === undefined) missingAt(field.name, field.shape, binding);
}

function bindList(shape: ListShape, input: unknown, binding: Binding, existing: unknown): unknown {
  const { element } = shape;
  const isForm = input instanceof FormNode;
  const items = isForm ? binding.itemsOf(input, shape.split) : input instanceof Set ? [...input] : input;
  if (items === INVALID) return INVALID;
  if (!Array.isArray(items)) return binding.invalid('a list', input);
  // Indexes change the items they name and leave the others; repeated values replace the list.
  const isUpdate = isForm && input.values().length === 0 && (Array.isArray(existing) || existing instanceof Set);
  const values: unknown[] = isUpdate ? [...(existing as unknown[])] : [];
  for (let index = 0; index < items.length; index++) {
    const item: unknown = items[index];
    const isGap = isForm && item === undefined;
    if (isGap && index < values.length) continue;
    const value = bindAt(index, element, isGap && element.kind === 'model' ? {} : item, binding, values[index]);
    const isAllowed = value !== undefined || element.kind === 'schema';
    values[index] = isAllowed ? value : missingAt(index, element, binding);
  }
  return whenAll(values, (all) => (all.includes(INVALID) ? INVALID : shape.kind === 'set' ? new Set(all) : all));
}

function bindMap(shape: MapShape, input: unknown, binding: Binding, existing: unknown): unknown {
  const children = childrenOf(input, binding);
  if (children === undefined || children === INVALID) return children;
  const entriesOf = (map: unknown): [string, unknown][] => (map instanceof Map ? [...map] : Object.entries(map ?? {}));
  const result = new Map(input instanceof FormNode ? entriesOf(existing) : []);
  const sent = entriesOf(children);
  const values = sent.map(([key, child]) => bindAt(key, shape.element, child, binding, result.get(key)));
  return whenAll(values, (all) => {
    sent.forEach(([key], index) => {
      if (all[index] === undefined) result.delete(key);
      else if (all[index] !== INVALID) result.set(key, all[index]);
    });
    // fromEntries defines own properties, so `__proto__` is a key like any other.
    return shape.kind === 'map' ? result : Object.fromEntries(result);
  });
}
