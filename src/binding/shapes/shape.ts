import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { FieldSource } from '../field.js';
import type { Converter, JsonSchema, Literal, Separator } from '../types.js';

/** A schema takes one thing and may give another. A class has the same fields on both sides. */
export type Side = 'input' | 'output';

interface Described {
  /** JSON Schema for all but the structure: bounds, `format`, `pattern`, `default`, `description` and the like. */
  readonly keywords: JsonSchema;
  /** The name that it was given: a class's, or a schema's `id`. */
  readonly id?: string | undefined;
  /** The class or the schema that it was made from, which is the same on both sides. */
  readonly source?: unknown;
}

/** One value that a converter reads from text. Its JSON Schema is the converter's, with `keywords` on top. */
export interface ScalarShape extends Described {
  readonly kind: 'scalar';
  /** `String`, `Number`, `Date`, `Int` and so on. */
  readonly type: unknown;
  readonly converter: Converter;
  /** How a date or time is written. */
  readonly pattern?: string | undefined;
  /** All its values, for an enum or literals. */
  readonly choices?: readonly Literal[] | undefined;
  /** What text must match, with the flags that the `pattern` keyword has no room for. */
  readonly expressions?: readonly RegExp[] | undefined;
  /** The schema changes the value, as by trimming, so its bounds may not hold for what is sent. */
  readonly isRewritten?: boolean | undefined;
}

export interface ListShape extends Described {
  readonly kind: 'list';
  readonly container: 'array' | 'set';
  readonly element: Shape;
}

export interface TupleShape extends Described {
  readonly kind: 'tuple';
  readonly items: readonly Shape[];
  readonly rest: Shape | undefined;
}

export interface MapShape extends Described {
  readonly kind: 'map';
  readonly container: 'map' | 'record';
  readonly element: Shape;
}

/** The application's own code, which changes a field's value on its way in. */
export interface Transform {
  /** It gets what was sent, and its result is read as the field's type. Otherwise it gets what was read. */
  readonly isFirst: boolean;
  /** `sent` gives the whole object as plain data. */
  apply(value: unknown, sent: () => unknown): unknown;
}

export interface FieldShape {
  /** Its name in requests and responses. */
  readonly name: string;
  readonly property: string;
  readonly shape: Shape;
  readonly required: boolean;
  /** Never bound. A getter with no setter is so too. */
  readonly readOnly?: boolean | undefined;
  /** Never sent. */
  readonly writeOnly?: boolean | undefined;
  /** Never echoed in a fault. */
  readonly secret?: boolean | undefined;
  /** The only place that it is read from, under its own name however deep it stands. */
  readonly from?: FieldSource | undefined;
  /** What one text is split on for a list; false for nothing. Default: a comma. */
  readonly separator?: Separator | false | undefined;
  readonly transform?: Transform | undefined;
  readonly description?: string | undefined;
  readonly example?: unknown;
  readonly deprecated?: boolean | undefined;
}

export type ModelClass = new () => Record<string, unknown>;

export interface ObjectShape extends Described {
  readonly kind: 'object';
  /** The class, for a model. A schema's object has none. */
  readonly type?: ModelClass | undefined;
  readonly fields: readonly FieldShape[];
  /** What a schema takes under other names; false where it refuses them. By default they are passed over. */
  readonly rest?: Shape | false | undefined;
  /** Made by `partialOf`: it has no defaults, not even those of its fields' schemas. */
  readonly isPartial?: boolean | undefined;
  /** Its fields are those that the bound `Validator` has rules for. Like a schema, it is validated unasked. */
  readonly isRuled?: boolean | undefined;
}

export interface Discriminator {
  /** The field's name on the wire. A class in `oneOf` need not declare it. */
  readonly name: string;
  readonly branches: ReadonlyMap<Literal, Shape>;
}

/** With no branches nothing fits it: `null` alone is a nullable wrapper around that. */
export interface UnionShape extends Described {
  readonly kind: 'union';
  readonly branches: readonly Shape[];
  readonly discriminator?: Discriminator | undefined;
}

/** Another shape, with something added: null, absence, keywords or a name. */
export interface WrapperShape extends Described {
  readonly kind: 'wrapper';
  readonly inner: Shape;
  readonly nullable?: boolean | undefined;
  /** It may be absent. On the input side that includes having a default. */
  readonly optional?: boolean | undefined;
  /** The schema may take what `inner` does not describe: it coerces, or has a fallback. */
  readonly isLenient?: boolean | undefined;
  /** The schema's own code gets what was sent, unconverted, and makes an `inner` of it. */
  readonly isPreprocessed?: boolean | undefined;
  /** On the output side of a codec: turns its value back into the `inner` that it reads. */
  readonly encode?: ((value: unknown) => unknown) | undefined;
}

export interface FileShape extends Described {
  readonly kind: 'file';
  /** Whether it is the web's `File` rather than a `MultipartFile`. */
  readonly isWebFile: boolean;
}

/** Any value. */
export interface AnyShape extends Described {
  readonly kind: 'any';
  /** It was not declared as any value: its schema does not tell, as for what a transform gives. */
  readonly isUndescribed?: boolean | undefined;
}

/** Where a Standard Schema begins. What is read as `inner` is then given to it, whole. */
export interface SchemaShape extends Described {
  readonly kind: 'schema';
  readonly schema: StandardSchemaV1;
  readonly inner: Shape;
}

/** A declared type, worked out once. A type that contains itself is a cycle of shapes. */
export type Shape =
  | ScalarShape
  | ListShape
  | TupleShape
  | MapShape
  | ObjectShape
  | UnionShape
  | WrapperShape
  | FileShape
  | AnyShape
  | SchemaShape;

/** A shape that is not merely around another. */
export type CoreShape = Exclude<Shape, WrapperShape | SchemaShape>;

export const ANY: AnyShape = { kind: 'any', keywords: {} };
export const UNDESCRIBED: AnyShape = { ...ANY, isUndescribed: true };
export const NEVER: UnionShape = { kind: 'union', branches: [], keywords: {} };

export interface Unwrapped {
  readonly core: CoreShape;
  readonly nullable: boolean;
  readonly optional: boolean;
  readonly isLenient: boolean;
  /** Those of every layer; an outer one wins. */
  readonly keywords: JsonSchema;
}

/** What is under a shape's wrappers and schema, with all that they add. */
export function unwrapped(shape: Shape): Unwrapped {
  if (shape.kind !== 'wrapper' && shape.kind !== 'schema') {
    return { core: shape, nullable: false, optional: false, isLenient: false, keywords: shape.keywords };
  }
  const inner = unwrapped(shape.inner);
  if (shape.kind === 'schema') return inner;
  return {
    core: inner.core,
    nullable: shape.nullable ?? inner.nullable,
    optional: shape.optional ?? inner.optional,
    isLenient: shape.isLenient ?? inner.isLenient,
    keywords: { ...inner.keywords, ...shape.keywords },
  };
}

export function coreOf(shape: Shape): CoreShape {
  return shape.kind === 'wrapper' || shape.kind === 'schema' ? coreOf(shape.inner) : shape;
}

/** Everything that a value may be: the shape's core, or those of its unions' branches. */
export function alternativesOf(shape: Shape, seen = new Set<Shape>()): Exclude<CoreShape, UnionShape>[] {
  const core = coreOf(shape);
  if (seen.has(core)) return [];
  seen.add(core);
  return core.kind === 'union' ? core.branches.flatMap((branch) => alternativesOf(branch, seen)) : [core];
}

export function wrap(inner: Shape, added: Partial<Omit<WrapperShape, 'kind' | 'inner'>> = {}): WrapperShape {
  return { kind: 'wrapper', inner, keywords: {}, ...added };
}
