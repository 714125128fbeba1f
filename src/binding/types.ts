import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { ServiceIdentifier } from 'inversify';
import { misdeclared } from '../errors/declaration-error.js';
import type { MultiValueMap } from '../http/multi-value-map.js';

export type JsonSchema = Record<string, unknown>;

/** Reads one value from text. Use it as a `type`, or bind it to serve the class or converter named in its `type`. */
export interface Converter<Value = unknown> {
  /** Completes "must be …", as in "an amount such as 12.50". */
  readonly expected: string;
  /** Gets text that is trimmed and not empty. Returns undefined, or throws, to refuse it. */
  convert(text: string): Value | undefined;
  /** Writes a value as `convert` reads it, for a response whose type is declared. */
  format?(value: Value): string;
  readonly type?: unknown;
  /** Shown by `explain()`. */
  readonly name?: string;
  /** For OpenAPI. Default: a string. */
  readonly jsonSchema?: JsonSchema;
}

export const Converter: ServiceIdentifier<Converter> = Symbol.for('koa-argument-resolvers/Converter');

export class CollectionType<Value> {
  declare readonly value?: Value;
  readonly kind: 'set' | 'map' | 'record';
  readonly element: TypeRef;

  constructor(kind: 'set' | 'map' | 'record', element: TypeRef) {
    this.kind = kind;
    this.element = element;
  }
}

export class OneOfType<Value> {
  declare readonly value?: Value;
  readonly discriminator: string;
  readonly models: Readonly<Record<string, unknown>>;

  constructor(discriminator: string, models: Readonly<Record<string, unknown>>) {
    this.discriminator = discriminator;
    this.models = models;
  }
}

export type Separator = ',' | ' ' | '|';

/** What the option `split` comes to. */
export function separatorOf(split: boolean | Separator = true): Separator | false {
  if (split === true) return ',';
  if (split === false || split === ',' || split === ' ' || split === '|') return split;
  throw misdeclared(`A list cannot be split on '${String(split)}'`, "Give split a comma, a space, '|' or false");
}

export type Literal = string | number | boolean;
type Constructor<Instance = unknown> = abstract new (...args: never[]) => Instance;

/**
 * A type as decorators take it: a class, a converter such as `Int`, an enum, a list of literals, `[Element]` for a
 * list, `setOf`, `mapOf`, `recordOf`, `oneOf`, a Standard Schema, or `() => Type` for a class that is not yet defined.
 */
export type TypeRef =
  | Constructor
  | BigIntConstructor
  | Converter
  | StandardSchemaV1
  | CollectionType<unknown>
  | OneOfType<unknown>
  | readonly Literal[]
  | readonly [TypeRef]
  | Readonly<Record<string, string | number>>
  | (() => unknown);

/** The values that a type gives. `Object` stands for any JSON, and so fits whatever the parameter declares. */
// prettier-ignore
export type Infer<Type> =
  Type extends StandardSchemaV1 ? StandardSchemaV1.InferOutput<Type> :
  Type extends StringConstructor ? string :
  Type extends NumberConstructor ? number :
  Type extends BooleanConstructor ? boolean :
  Type extends BigIntConstructor ? bigint :
  Type extends DateConstructor ? Date :
  Type extends ObjectConstructor ? never :
  Type extends typeof Buffer ? Buffer :
  IsBareMap<Type> extends true ? Map<string, string> :
  Type extends Constructor<infer Instance> ? (Instance extends MultiValueMap<unknown> ? Texts<Instance> : Instance) :
  Type extends CollectionType<infer Value> ? Value :
  Type extends OneOfType<infer Value> ? Value :
  Type extends { convert(text: string): infer Value } ? Exclude<Value, undefined> :
  Type extends readonly Literal[] ? Type[number] :
  Type extends readonly [infer Element] ? Infer<Element>[] :
  Type extends () => infer Later ? Infer<Later> :
  Type[keyof Type];

/** To the compiler a subclass of Map is a MapConstructor too; ours differ in having `toJSON`. */
export type IsBareMap<Type> = Type extends { prototype: { toJSON(): unknown } }
  ? false
  : Type extends MapConstructor
    ? true
    : false;

type Texts<Instance> = Instance extends MultiValueMap ? Instance : MultiValueMap;

export function setOf<const Element extends TypeRef>(element: Element): CollectionType<Set<Infer<Element>>> {
  return new CollectionType('set', element);
}

export function mapOf<const Value extends TypeRef>(value: Value): CollectionType<Map<string, Infer<Value>>> {
  return new CollectionType('map', value);
}

export function recordOf<const Value extends TypeRef>(value: Value): CollectionType<Record<string, Infer<Value>>> {
  return new CollectionType('record', value);
}

/** A model that has the telling field must allow its own tag there. */
type Tagged<Name extends string, Models> = {
  readonly [Tag in keyof Models]: Name extends keyof Infer<Models[Tag]>
    ? `${Tag & (string | number)}` extends `${Infer<Models[Tag]>[Name] & Literal}`
      ? unknown
      : never
    : unknown;
};

/**
 * One of several models, told apart by a field.
 *
 * @example adopt(@RequestBody({ type: oneOf('kind', { cat: Cat, dog: Dog }) }) pet: Cat | Dog)
 */
export function oneOf<const Name extends string, const Models extends Record<string, Constructor | (() => unknown)>>(
  discriminator: Name,
  models: Models & Tagged<Name, Models>,
): OneOfType<Infer<Models[keyof Models]>> {
  return new OneOfType(discriminator, models);
}

/** ArkType's schemas are functions, so this is asked before anything is taken for a class. */
export function isSchema(type: unknown): type is StandardSchemaV1 {
  return Object(type) === type && '~standard' in (type as object);
}

export function isConverter(type: unknown): type is Converter {
  return typeof type === 'object' && type !== null && typeof (type as Converter).convert === 'function';
}

export function isLiteralList(type: unknown): type is readonly Literal[] {
  return Array.isArray(type) && type.length > 0 && type.every((item) => /^(string|number|boolean)$/.test(typeof item));
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

export function isEnum(type: unknown): type is Record<string, string | number> {
  if (!isPlainObject(type) || isSchema(type)) return false;
  const values = Object.values(type);
  return values.length > 0 && values.every((value) => typeof value === 'string' || typeof value === 'number');
}

/** Calls `() => Type`. Only an arrow function has no prototype. */
export function unwrap(type: unknown): unknown {
  const isLazy = typeof type === 'function' && !isSchema(type) && type.prototype === undefined;
  return isLazy ? unwrap((type as () => unknown)()) : type;
}

export function typeName(reference: unknown): string {
  const type = unwrap(reference);
  if (isSchema(type)) return `${type['~standard'].vendor} schema`;
  if (typeof type === 'function') return type.name;
  if (isConverter(type)) return type.name ?? type.expected;
  if (type instanceof CollectionType) return `${type.kind}Of(${typeName(type.element)})`;
  if (type instanceof OneOfType) return `oneOf(${Object.values(type.models).map(typeName).join(', ')})`;
  if (isLiteralList(type)) return type.join('|');
  if (Array.isArray(type)) return `[${type.map(typeName).join(', ')}]`;
  return isEnum(type) ? 'enum' : 'unknown';
}
