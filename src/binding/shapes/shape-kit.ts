import { MultipartFile } from '../../http/multipart/multipart-file.js';
import { type ConversionService, tryConvert } from '../conversion/conversion-service.js';
import { choiceConverter } from '../conversion/scalars.js';
import type { Converter, JsonSchema, Literal } from '../types.js';
import { discriminatorOf, intersect } from './combine.js';
import {
  type FieldShape,
  type FileShape,
  NEVER,
  type ObjectShape,
  type ScalarShape,
  type Shape,
  type Side,
  type UnionShape,
  UNDESCRIBED,
  unwrapped,
  wrap,
} from './shape.js';

const DEEPEST = 400;

type Mutable<Type> = { -readonly [Key in keyof Type]: Type[Key] };

/**
 * What the readers of the schema libraries build shapes with. A part that contains itself is handed out while it is
 * still empty, so whatever has to look into its children waits for `finish`.
 */
export class ShapeKit {
  readonly side: Side;
  readonly #conversions: ConversionService;
  readonly #parts: Map<unknown, Shape>;
  readonly #begun = new Map<unknown, Shape>();
  readonly #lastSteps: (() => void)[] = [];
  #depth = 0;

  constructor(side: Side, conversions: ConversionService, parts: Map<unknown, Shape>) {
    this.side = side;
    this.#conversions = conversions;
    this.#parts = parts;
  }

  /** The one shape of a library's node. `build` gives a new object, or else a wrapper around a shared one. */
  part(source: unknown, build: () => Shape): Shape {
    let shape = this.#parts.get(source);
    if (shape) return shape;
    shape = {} as Shape;
    this.#parts.set(source, shape);
    this.#begun.set(source, shape);
    if (++this.#depth > DEEPEST) throw new RangeError('The schema has no end');
    Object.assign(shape, build(), { source });
    this.#depth--;
    return shape;
  }

  finish(): void {
    for (const step of this.#lastSteps) step();
  }

  abandon(): void {
    for (const source of this.#begun.keys()) this.#parts.delete(source);
  }

  scalar(type: unknown, keywords: JsonSchema = {}): ScalarShape {
    return { kind: 'scalar', type, converter: this.#conversions.converterFor(type)!, keywords };
  }

  /** For a schema that asks for an instance of a class. */
  instance(type: unknown): Shape {
    if (type === File || type === Blob || type === MultipartFile) return this.file({}, type !== MultipartFile);
    return typeof type === 'function' && this.#conversions.converterFor(type) ? this.scalar(type) : UNDESCRIBED;
  }

  file(keywords: JsonSchema = {}, isWebFile = true): FileShape {
    return { kind: 'file', isWebFile, keywords };
  }

  literals(values: readonly unknown[]): Shape {
    const choices = values.filter((value): value is Literal => /^(string|number|boolean)$/.test(typeof value));
    const branches: Shape[] = choices.length > 0 ? [this.#choices(choices)] : [];
    if (values.some((value) => typeof value === 'bigint')) branches.push(this.scalar(BigInt));
    const core = branches.length === 1 ? branches[0]! : { ...NEVER, branches };
    const [nullable, optional] = [values.includes(null) || undefined, values.includes(undefined) || undefined];
    return nullable || optional ? wrap(core, { nullable, optional }) : core;
  }

  list(element: Shape, keywords: JsonSchema = {}, container: 'array' | 'set' = 'array'): Shape {
    return { kind: 'list', container, element, keywords };
  }

  tuple(items: readonly Shape[], rest: Shape | undefined, keywords: JsonSchema = {}): Shape {
    return { kind: 'tuple', items, rest, keywords };
  }

  map(element: Shape, container: 'map' | 'record' = 'record', keywords: JsonSchema = {}): Shape {
    return { kind: 'map', container, element, keywords };
  }

  /** A field is required unless its shape is optional, where its library does not say. */
  object(
    entries: readonly (readonly [name: string, shape: Shape, required?: boolean])[],
    rest?: ObjectShape['rest'],
    keywords: JsonSchema = {},
  ): ObjectShape {
    const fields = entries.map(([name, shape, required]) => {
      const field: Mutable<FieldShape> = { name, property: name, shape, required: true };
      this.#lastSteps.push(() => {
        const { optional, keywords: own } = unwrapped(shape);
        field.required = required ?? !optional;
        field.writeOnly = own.writeOnly === true;
        field.secret = own.secret === true;
      });
      return field;
    });
    return { kind: 'object', fields, rest, keywords };
  }

  /** Null and undefined are taken out of the branches, and said by a wrapper. */
  union(options: readonly Shape[]): Shape {
    const isEmptyValue = (shape: Shape): boolean =>
      shape.kind === 'wrapper' && shape.inner.kind === 'union' && shape.inner.branches.length === 0;
    const branches = options.filter((shape) => !isEmptyValue(shape));
    const union: Mutable<UnionShape> = { kind: 'union', branches, keywords: {} };
    const has = (trait: 'nullable' | 'optional'): true | undefined =>
      options.some((shape) => shape.kind === 'wrapper' && unwrapped(shape)[trait]) || undefined;
    this.#lastSteps.push(() => (union.discriminator = discriminatorOf(branches)));
    return wrap(branches.length === 1 ? branches[0]! : union, { nullable: has('nullable'), optional: has('optional') });
  }

  intersection(sides: readonly Shape[]): Shape {
    const holder = { kind: 'any', keywords: {} } as Shape;
    this.#lastSteps.push(() => Object.assign(holder, sides.reduce(intersect), { id: undefined, source: undefined }));
    return wrap(holder);
  }

  /** Numbers and booleans are read in every way that their types are, so that `on` serves a literal `true`. */
  #choices(choices: readonly Literal[]): ScalarShape {
    const exact = choiceConverter(choices.map((value) => [String(value), value]));
    const others = [Number, Boolean]
      .filter((type) => choices.some((value) => typeof value === type.name.toLowerCase()))
      .map((type) => this.#conversions.converterFor(type)!);
    const converter: Converter = {
      ...exact,
      convert: (text) =>
        others.reduce<unknown>((value, other) => value ?? tryConvert(other, text), exact.convert(text)),
    };
    return { kind: 'scalar', type: choices, converter, choices, keywords: {} };
  }
}

/** A shape with a schema's metadata: its `id` becomes the shape's, and the rest are keywords. */
export function described(shape: Shape, metadata: JsonSchema | undefined): Shape {
  if (!metadata) return shape;
  const { id, ...keywords } = metadata;
  return { ...shape, id: typeof id === 'string' ? id : shape.id, keywords: { ...shape.keywords, ...keywords } };
}

/** Adds a bound, unless a narrower one is there. One that JSON cannot hold, such as a date, is left out. */
export function narrow(keywords: JsonSchema, keyword: string, bound: unknown): void {
  if (typeof bound !== 'number' || !Number.isFinite(bound)) return;
  const known = (keywords[keyword] as number | undefined) ?? bound;
  keywords[keyword] = /min/i.test(keyword) ? Math.max(known, bound) : Math.min(known, bound);
}

/** The keywords for a text's regular expressions. One whose flags change its meaning cannot be shown. */
export function patternKeywords(expressions: readonly RegExp[]): JsonSchema {
  const [first, ...others] = expressions.filter(({ flags }) => !/[ims]/.test(flags)).map(({ source }) => source);
  return {
    ...(first !== undefined && { pattern: first }),
    ...(others.length > 0 && { allOf: others.map((pattern) => ({ pattern })) }),
  };
}
