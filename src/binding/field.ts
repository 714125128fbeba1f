import { registerStoredClass } from './stored-classes.js';
import type { Infer, TypeRef } from './types.js';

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
  /** Whether one value for a list splits on commas. Default: true. */
  readonly split?: boolean;
}

export interface FieldDeclaration extends FieldOptions<unknown> {
  readonly property: string;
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

const byPrototype = new WeakMap<object, FieldDeclaration[]>();

/** Declares a field of a model. Only declared fields bind. */
export function Field<const Type extends TypeRef = never>(
  options: FieldOptions<Type> = {},
): FieldDecorator<Infer<Type>> {
  return (target: object, property: string) => {
    const recorded: unknown = Reflect.getOwnMetadata('design:type', target, property);
    const type = options.type ?? (recorded === Object || recorded === Function ? undefined : recorded);
    byPrototype.set(target, [...(byPrototype.get(target) ?? []), { ...options, type, property }]);
    registerStoredClass(target.constructor as new () => unknown);
  };
}

/** A class's fields, inherited ones first. One that is declared again replaces the ancestor's. */
export function fieldsOf(type: unknown): FieldDeclaration[] {
  const fields = new Map<string, FieldDeclaration>();
  const collect = (prototype: object | null | undefined): void => {
    if (!prototype) return;
    collect(Reflect.getPrototypeOf(prototype));
    for (const field of byPrototype.get(prototype) ?? []) fields.set(field.property, field);
  };
  if (typeof type === 'function') collect(type.prototype as object | undefined);
  return [...fields.values()];
}
