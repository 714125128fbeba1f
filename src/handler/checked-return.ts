// The compiler's side of `responses`.
import type { Infer } from '../binding/types.js';
import type { ResponseEntity } from '../request/entities.js';
import type { ModelAndView } from '../request/model.js';
import type { Responses } from './declared-responses.js';

/** Stands in the compiler's message when a method returns what its mapping does not declare. */
export interface MethodReturnsButResponsesDeclare<Returns, Declared> {
  readonly mismatch: [Returns, Declared];
}

/** An entry's type; never where it has none. */
// prettier-ignore
type TypeIn<Entry> =
  Entry extends { '~standard': unknown } | { convert: unknown } | readonly unknown[] | Function ? Entry :
  Entry extends { type: infer Type extends object } ? Type :
  keyof Entry extends 'description' | 'headers' ? never :
  Entry;

type Successes<Declared> = {
  [Key in keyof Declared]: `${Key & (string | number)}` extends `2${string}` ? Declared[Key] : never;
}[keyof Declared];

type Bodiless<Entry> = Entry extends unknown ? ([TypeIn<Entry>] extends [never] ? Entry : never) : never;

/** What can be written as a `Value`: its data without its methods, and null for what may be absent. */
type Data<Value> = [Value] extends [never] ? unknown : DataOf<Value>;

// prettier-ignore
type DataOf<Value> =
  Value extends ReadonlyMap<infer Key, infer Item> ? ReadonlyMap<Key, Data<Item>> | Readonly<Record<string, Data<Item>>> :
  Value extends ReadonlySet<infer Item> ? Items<Item> :
  Value extends readonly (infer Item)[] ? (Item[] extends Value ? Items<Item> : { readonly [At in keyof Value]: Data<Value[At]> }) :
  Value extends Date | URL | Intl.Locale | { readonly [Symbol.toStringTag]: string } ? Value :
  Value extends string | number | boolean | bigint ? Value :
  Value extends object ? Fields<Value> | { toJSON(): Fields<Value> } :
  Value;

type Items<Item> = readonly Data<Item>[] | ReadonlySet<Data<Item>> | { toJSON(): readonly Data<Item>[] };

type Fields<Value> = {
  readonly [Key in keyof Value as 0 extends 1 & Value[Key] ? Key : Value[Key] extends Function ? never : Key]:
    Data<Value[Key]> | (undefined extends Value[Key] ? null : never);
};

type Accepted<Type> = Type extends unknown ? Data<Infer<Type>> : never;

/** Bytes, files, redirects and pages, which no type describes. Those of the room above are told by their members. */
type NotData =
  | Uint8Array
  | Blob
  | Response
  | { pipe: Function }
  | { getReader: Function }
  | { readonly target: string; readonly status: number }
  | { readonly path: string | URL; readonly filename: string | undefined }
  | ModelAndView;

/** The members of a returned union that do not fit. What is `any` or `unknown` is left to the writer. */
// prettier-ignore
type Misfits<Value, Body, Nothing> =
  unknown extends Value ? never :
  Value extends NotData | Nothing ? never :
  Value extends ResponseEntity<infer Inner> ? Misfits<Inner, Body, null | undefined> :
  Value extends AsyncIterable<infer Item> | Generator<infer Item> ? Misfits<DataIn<Item>, Body | ItemOf<Body>, undefined> :
  Value extends Body ? never :
  Value;

type DataIn<Item> = Item extends { data: infer Inner; event: unknown; id: unknown; retry: unknown } ? Inner : Item;
type ItemOf<Body> = Body extends readonly (infer Item)[] ? Item : never;

/** A method need not return a body where a success has none, or where it holds the context or the response. */
type NothingFor<Declared, Args extends unknown[]> = [
  Bodiless<Successes<Declared>> | Extract<Args[number], { res: unknown } | { ctx: unknown } | { write: unknown }>,
] extends [never]
  ? never
  : void | null;

type Verdict<Misfit, Type> = [Misfit] extends [never] ? unknown : MethodReturnsButResponsesDeclare<Misfit, Infer<Type>>;

// prettier-ignore
type Fits<Target, Key, Declared, Type = TypeIn<Declared[keyof Declared]>> =
  number extends keyof Declared ? unknown :
  [TypeIn<Successes<Declared>>] extends [never] ? unknown :
  (Key extends keyof Target ? Target[Key] : unknown) extends (...args: infer Args) => infer Result
    ? Verdict<Misfits<Awaited<Result>, Accepted<Type>, NothingFor<Declared, Args>>, Type>
    : unknown;

/** A method decorator that compiles only where the method returns what is declared. */
export type CheckedHandlerDecorator<Declared extends Responses> = <Target extends object, Key extends string | symbol>(
  target: Target,
  key: Key & Fits<Target, Key, Declared>,
  descriptor: PropertyDescriptor,
) => void;
