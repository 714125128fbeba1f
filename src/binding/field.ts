import { misdeclared } from '../errors/declaration-error.js';
import type { PropertyAlarm, Switched, TrapsOf } from '../strict/traps.js';
import type { Transform } from './shapes/shape.js';
import { registerStoredClass } from './stored-classes.js';
import type { Infer, Separator, TypeRef } from './types.js';

export type FieldSource = 'path' | 'query' | 'form' | 'header' | 'cookie';

const SOURCES: readonly FieldSource[] = ['path', 'query', 'form', 'header', 'cookie'];

export function checkSource(from: FieldSource | undefined): void {
  if (from === undefined || SOURCES.includes(from)) return;
  throw misdeclared(`There is no source called ${from}`, `Use one of ${SOURCES.join(', ')}`);
}

export interface FieldOptions<Type = TypeRef> {
  /** Needed unless the compiler records it, which it does for string, number, boolean, bigint and classes. */
  readonly type?: Type;
  /** The name in the request, where it differs from the property's. */
  readonly name?: string;
  /** Refuses a request that leaves the field with no value. Default: false. */
  readonly required?: boolean;
  /** Keeps a JSON null, which otherwise counts as absent. Default: false. */
  readonly nullable?: boolean;
  /** For a date or time, such as `dd.MM.yyyy`. */
  readonly pattern?: string;
  /** What one value for a list is split on, or false for nothing. Default: a comma. */
  readonly split?: boolean | Separator;
  /** The only place that it is read from. Headers and cookies reach a model in no other way. */
  readonly from?: FieldSource;
  /** Keeps its value out of faults, as a name with password, secret or token in it does. Default: false. */
  readonly secret?: boolean;
  /** No request sets it. Default: false. */
  readonly readOnly?: boolean;
  /** No response whose type is declared has it. Default: false. */
  readonly writeOnly?: boolean;
  /** For OpenAPI. */
  readonly description?: string;
  /** For OpenAPI. */
  readonly example?: unknown;
  /** For OpenAPI. Default: false. */
  readonly deprecated?: boolean;
}

export interface FieldDeclaration extends FieldOptions<unknown> {
  readonly property: string;
  /** @internal For a nullable field: empty text is absent rather than null. */
  readonly optional?: boolean | undefined;
  /** @internal */
  readonly transform?: Transform | undefined;
}

/** Stands in the compiler's message when a field's type does not fit its property. */
export interface FieldGivesButPropertyIs<Gives, Declared> {
  readonly mismatch: [Gives, Declared];
}

type Fits<Value, Target, Key> = Key extends keyof Target
  ? [Value] extends [Target[Key]]
    ? unknown
    : FieldGivesButPropertyIs<Value, Target[Key]>
  : unknown;

export type FieldDecorator<Value = never> = <Target extends object, Key extends string>(
  target: Target,
  property: Key & Fits<Value, Target, Key>,
) => void;

/** No request sets a read-only field, so no wrong value gets in. */
type GuardedFieldDecorator<Type, ReadOnly> = Switched<
  PropertyAlarm<[ReadOnly] extends [true] ? never : TrapsOf<Type>>
> &
  FieldDecorator<Infer<Type>>;

const byPrototype = new WeakMap<object, FieldDeclaration[]>();

/** Declares a field of a model. Only declared fields bind. */
export function Field<const Type extends TypeRef = never, ReadOnly extends boolean = boolean>(
  options: FieldOptions<Type> & { readonly readOnly?: ReadOnly } = {},
): GuardedFieldDecorator<Type, ReadOnly> {
  const declare = (target: object, property: string): void => {
    const recorded: unknown = Reflect.getOwnMetadata('design:type', target, property);
    const type = options.type ?? (recorded === Object || recorded === Function ? undefined : recorded);
    byPrototype.set(target, [...(byPrototype.get(target) ?? []), { ...options, type, property }]);
    registerStoredClass(target.constructor as new () => unknown);
  };
  return declare as GuardedFieldDecorator<Type, ReadOnly>;
}

type Derive = (inherited: FieldDeclaration[]) => FieldDeclaration[];

const derivers = new WeakMap<object, Derive>();

/** Lets a class change the fields that it inherits. */
export function deriveFields(type: new () => unknown, derive: Derive): void {
  derivers.set(type.prototype as object, derive);
}

type DeclaredOn = (prototype: object) => FieldDeclaration[] | undefined;

/** A class's fields, inherited ones first. One that is declared again replaces the ancestor's. */
export function fieldsOf(type: unknown, declaredOn: DeclaredOn = (it) => byPrototype.get(it)): FieldDeclaration[] {
  return typeof type === 'function' ? fieldsAt(type.prototype as object | undefined, declaredOn) : [];
}

function fieldsAt(prototype: object | null | undefined, declaredOn: DeclaredOn): FieldDeclaration[] {
  if (!prototype) return [];
  const inherited = fieldsAt(Reflect.getPrototypeOf(prototype), declaredOn);
  const all = [...(derivers.get(prototype)?.(inherited) ?? inherited), ...(declaredOn(prototype) ?? [])];
  return [...new Map(all.map((field) => [field.property, field])).values()];
}

/** How the class or an ancestor defines a property, which for a field means an accessor. */
export function descriptorOf(type: new () => unknown, property: string): PropertyDescriptor | undefined {
  for (let owner = type.prototype as object | null; owner; owner = Reflect.getPrototypeOf(owner)) {
    const descriptor = Object.getOwnPropertyDescriptor(owner, property);
    if (descriptor) return descriptor;
  }
  return undefined;
}
