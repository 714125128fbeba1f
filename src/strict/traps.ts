import type { StandardSchemaV1 } from '@standard-schema/spec';

/** The `strict` entry point adds `on` to it. */
// oxlint-disable-next-line typescript/no-empty-object-type
export interface Switch {}

/** A `boolean` may be either, so nothing is checked; nor is it with a default. */
type Presence<Required, Default> = undefined extends Default
  ? boolean extends Required
    ? never
    : Required extends false
      ? 'optional'
      : 'required'
  : never;

/**
 * What a decorator's options leave it open to: of 'untyped', 'required' and 'optional'. A schema that takes undefined
 * has its own say in what an absent value is.
 */
export type TrapsOf<Type, Required = boolean, Default = undefined> = [Type] extends [never]
  ? 'untyped' | Presence<Required, Default>
  : Type extends StandardSchemaV1<infer Input, unknown>
    ? undefined extends Input
      ? never
      : Presence<Required, Default>
    : Presence<Required, Default>;

/** Branded strings and templates are no literals: a record of them needs no key. */
type IsLiteral<Member> = Member extends boolean
  ? true
  : Member extends string | number
    ? Record<never, never> extends Record<Member, 0>
      ? false
      : true
    : false;

type IsUnion<Type, Whole = Type> = Type extends unknown ? ([Whole] extends [Type] ? false : true) : never;

/** One literal alone is the tag of a model in `oneOf`, which checks it. */
type IsChoice<Type> = [Type] extends [boolean] ? false : IsLiteral<Type> | IsUnion<Type> extends true ? true : false;

/** A map of all of a source's values is there even when it is empty. */
type IsMap<Type> = [Type] extends [ReadonlyMap<string, unknown>] ? true : false;

// prettier-ignore
type MessageFor<Declared, Traps> =
  unknown extends Declared ? never :
  ['untyped', true] extends [Traps & 'untyped', IsChoice<NonNullable<Declared>>] ?
    'Any value would get in, as an enum or a union of literals is gone at run time. Give this decorator { type: TheEnum } or { type: [the, literals] }' :
  IsMap<NonNullable<Declared>> extends true ? never :
  ['required', undefined] extends [Traps & 'required', Declared] ?
    'The parameter may be left out, but its decorator does not say so. Give this decorator { required: false }' :
  undefined extends Declared ? never :
  'optional' extends Traps ?
    'With { required: false } the value may be undefined. Add ? or | undefined to the parameter, or give it a default' :
  never;

type ParameterAt<Target, Key, Index extends number> = Key extends keyof Target
  ? Target[Key] extends (...args: infer Args) => unknown
    ? Args[Index]
    : unknown
  : unknown;

type PropertyAt<Target, Key> = Key extends keyof Target ? Target[Key] : unknown;

type WhereThereIs<Message> = [Message] extends [never] ? never : unknown;

// Each is an overload that applies only where a trap is certain, so a type parameter raises no alarm. A decorator may
// return nothing, so the compiler refuses it and prints what it returns.

export type ParameterAlarm<Traps> = <Target extends object, Key extends string | symbol, Index extends number>(
  target: Target,
  key: Key,
  index: Index & WhereThereIs<MessageFor<ParameterAt<Target, Key, Index>, Traps>>,
) => { cure: MessageFor<ParameterAt<Target, Key, Index>, Traps> };

export type PropertyAlarm<Traps> = <Target extends object, Key extends string>(
  target: Target,
  property: Key & WhereThereIs<MessageFor<PropertyAt<Target, Key>, Traps>>,
) => { cure: MessageFor<PropertyAt<Target, Key>, Traps> };

/** `Strict` in a program that has turned the switch on, and otherwise `Lenient`. */
export type Switched<Strict, Lenient = unknown> = 'on' extends keyof Switch ? Strict : Lenient;
