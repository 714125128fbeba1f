import { type CopiedField, fieldCopier, type FieldCopier } from '../field-copier.js';
import { isRecord } from '../readers/reader.js';
import type { FieldShape, ObjectShape, Shape, UnionShape } from '../shapes/shape.js';

type Fields = Record<string, unknown>;

/** Stands between a bound value and the schema that validates it. */
export interface View {
  /**
   * The value with its declared fields, and only those that have a value, since some schemas tell undefined from a key
   * that is not there. What is so already is not copied.
   */
  show(bound: unknown): unknown;
  /** Takes over what the schema trimmed or defaulted, and keeps models instances of their classes. */
  adopt(bound: unknown, output: unknown): unknown;
}

const AS_IT_IS: View = { show: (bound) => bound, adopt: (_bound, output) => output };

const modelViews = new WeakMap<ObjectShape, ModelView>();

/** Under the wrapper of a nullable field. A schema's value is its own affair. */
export function bare(shape: Shape): Shape {
  return shape.kind === 'wrapper' ? shape.inner : shape;
}

/** The model that a bound value is an instance of. */
export function modelOf(shape: Shape, value: unknown): ObjectShape | undefined {
  if (shape.kind === 'object') return shape.type && value instanceof shape.type ? shape : undefined;
  if (shape.kind !== 'union' || !isRecord(value)) return undefined;
  return shape.branches.find((it): it is ObjectShape => it.kind === 'object' && it.type === value.constructor);
}

export function viewOf(declared: Shape): View {
  const shape = bare(declared);
  if (shape.kind === 'list') return shape.element.kind === 'scalar' ? AS_IT_IS : new ListView(viewOf(shape.element));
  if (shape.kind === 'union') return new UnionView(shape);
  return shape.kind === 'object' && shape.type ? modelViewOf(shape) : AS_IT_IS;
}

function modelViewOf(shape: ObjectShape): ModelView {
  let view = modelViews.get(shape);
  if (!view) modelViews.set(shape, (view = new ModelView(shape)));
  return view;
}

function define(target: Fields, property: string, value: unknown): void {
  if (!(property in target)) target[property] = value;
  else Object.defineProperty(target, property, { value, enumerable: true, writable: true, configurable: true });
}

class ListView implements View {
  readonly #item: View;

  constructor(item: View) {
    this.#item = item;
  }

  show(bound: unknown): unknown {
    if (!Array.isArray(bound)) return bound;
    let items = bound as unknown[];
    for (let index = 0; index < bound.length; index++) {
      const item = this.#item.show(bound[index]);
      if (item === bound[index]) continue;
      if (items === bound) items = items.slice();
      items[index] = item;
    }
    return items;
  }

  adopt(bound: unknown, output: unknown): unknown {
    if (!Array.isArray(bound) || !Array.isArray(output)) return output;
    return output.map((item, index) => this.#item.adopt(bound[index], item));
  }
}

class ModelView implements View {
  readonly #shape: ObjectShape;
  // Both are made at first use, since a model may contain itself.
  #nested: (readonly [property: string, view: View])[] | undefined;
  #takeOver: FieldCopier<Fields> | undefined;

  constructor(shape: ObjectShape) {
    this.#shape = shape;
  }

  show(bound: unknown): unknown {
    if (!this.#isInstance(bound)) return bound;
    let shown = this.#hasJustItsFields(bound) ? bound : this.copy(bound);
    this.#nested ??= this.#shape.fields
      .map(({ property, shape }) => [property, viewOf(shape)] as const)
      .filter(([, view]) => view !== AS_IT_IS);
    for (const [property, view] of this.#nested) {
      const had = bound[property];
      const field = view.show(had);
      if (field === had) continue;
      if (shown === bound) shown = this.copy(bound);
      define(shown, property, field);
    }
    return shown;
  }

  adopt(bound: unknown, output: unknown): unknown {
    if (typeof output !== 'object' || output === null) return output;
    const target = this.#isInstance(bound) ? bound : new this.#shape.type!();
    this.#takeOver ??= fieldCopier(this.#shape.fields.map((field) => this.#takenOver(field)));
    return this.#takeOver(output as Fields, target, target);
  }

  copy(bound: Fields): Fields {
    const { type, fields } = this.#shape;
    const copy = Object.create(type!.prototype as object) as Fields;
    for (const { property, readOnly } of fields) {
      const value = !readOnly || Object.hasOwn(bound, property) ? bound[property] : undefined;
      if (value !== undefined) define(copy, property, value);
    }
    return copy;
  }

  #isInstance(value: unknown): value is Fields {
    const type = this.#shape.type!;
    // The first test is the quicker by far.
    return typeof value === 'object' && (value?.constructor === type || value instanceof type);
  }

  #hasJustItsFields(bound: Fields): boolean {
    const { fields } = this.#shape;
    let count = 0;
    for (const key in bound) if (fields[count++]?.property !== key || bound[key] === undefined) return false;
    return count === fields.length;
  }

  #takenOver({ property, shape, readOnly }: FieldShape): CopiedField<Fields> {
    const view = viewOf(shape);
    const { isPartial } = this.#shape;
    const convert: CopiedField<Fields>['convert'] = (given, had, output, target) => {
      if (given === had || (isPartial && had === undefined)) return undefined;
      if (readOnly && !Object.hasOwn(target, property)) return undefined;
      if (given === undefined && property in output) target[property] = undefined;
      return view.adopt(had, given);
    };
    return { from: property, to: property, compares: true, convert };
  }
}

/** A class in `oneOf` need not have the telling field, which a schema may still ask for. */
class UnionView implements View {
  readonly #shape: UnionShape;

  constructor(shape: UnionShape) {
    this.#shape = shape;
  }

  show(bound: unknown): unknown {
    const model = modelOf(this.#shape, bound);
    if (!model) return bound;
    const view = modelViewOf(model);
    const shown = view.show(bound) as Fields;
    const tag = this.#shape.discriminator;
    if (!tag || model.fields.some(({ name }) => name === tag.name)) return shown;
    const tagged = shown === bound ? view.copy(shown) : shown;
    define(tagged, tag.name, [...tag.branches].find(([, branch]) => branch === model)![0]);
    return tagged;
  }

  adopt(bound: unknown, output: unknown): unknown {
    const model = modelOf(this.#shape, bound);
    return model ? modelViewOf(model).adopt(bound, output) : output;
  }
}
