import { type Infer, isConverter, isEnum, isPlainObject, isSchema, type TypeRef } from '../binding/types.js';
import { misdeclared } from '../errors/declaration-error.js';
import type { ResponseEntity } from '../request/entities.js';
import type { ModelAndView } from '../request/model.js';

export interface ResponseHeaderOptions {
  /** Default: `String`. */
  readonly type?: TypeRef;
  readonly description?: string;
  readonly required?: boolean;
}

export interface ResponseOptions {
  /** The body's type, or one item's where the handler streams. */
  readonly type?: TypeRef;
  readonly description?: string;
  /** For OpenAPI, by name. */
  readonly headers?: Readonly<Record<string, TypeRef | ResponseHeaderOptions>>;
}

/** What a handler answers with, by status, by a range such as `4XX`, or by `default`. */
export type Responses = {
  readonly [Status in number | `${1 | 2 | 3 | 4 | 5}XX` | 'default']?: TypeRef | ResponseOptions;
};

export interface DeclaredHeader extends ResponseHeaderOptions {
  readonly name: string;
  readonly type: TypeRef;
}

export interface DeclaredResponse extends Omit<ResponseOptions, 'headers'> {
  /** Such as `200`, `4XX` or `default`. */
  readonly key: string;
  readonly headers: readonly DeclaredHeader[];
}

/** An enum, a converter and a schema may be plain objects too, even with members called `type` or `description`. */
function isOptions(entry: unknown): entry is Record<string, unknown> {
  if (!isPlainObject(entry) || isSchema(entry) || isConverter(entry)) return false;
  return !isEnum(entry) || Object.keys(entry).every((key) => key === 'description');
}

function optionsOf<Options>(entry: TypeRef | Options | undefined, known: readonly string[], place: string): Options {
  const options = isOptions(entry) ? entry : { type: entry };
  const stray = Object.keys(options).find((key) => !known.includes(key));
  if (stray !== undefined) throw misdeclared(`${place} has no option '${stray}'`, `Use ${known.join(', ')}`);
  if ('type' in options && Object(options.type) !== options.type) {
    throw misdeclared(
      `${place} has ${JSON.stringify(options.type)} for a type`,
      'Give a type or { description }, and write a class that is defined later as () => Type',
    );
  }
  return options as Options;
}

function declaredResponse(key: string, entry: Responses[number]): DeclaredResponse {
  if (!/^([1-5](\d\d|XX)|default)$/.test(key)) {
    throw misdeclared(`responses has the key '${key}'`, 'Use a status, a range such as 4XX, or default');
  }
  const place = `The response ${key}`;
  const options = optionsOf<ResponseOptions>(entry, ['type', 'description', 'headers'], place);
  if (options.type !== undefined && /^(204|205|304)$/.test(key)) {
    throw misdeclared(`${place} has a type, but cannot have a body`, 'Give it { description } alone');
  }
  const headers = Object.entries(options.headers ?? {}).map(([name, header]) => ({
    name,
    type: String,
    ...optionsOf<ResponseHeaderOptions>(header, ['type', 'description', 'required'], `${place}'s header ${name}`),
  }));
  return { ...options, key, headers };
}

/** A mapping's entries in one form: statuses in ascending order, then the others. */
export function declaredResponses(mapping: { readonly responses?: Responses } | undefined): DeclaredResponse[] {
  return Object.entries(mapping?.responses ?? {}).map(([key, entry]) => declaredResponse(key, entry));
}

/** The status of a return value that has none of its own: the lowest declared success that suits it. */
export function successStatus(responses: readonly DeclaredResponse[], hasBody: boolean): number | undefined {
  const successes = responses.filter(({ key }) => /^2\d\d$/.test(key));
  const suited = successes.filter(({ type }) => (type !== undefined) === hasBody);
  if (!hasBody && suited.some(({ key }) => key === '204')) return 204;
  const chosen = suited[0] ?? successes.find(({ key }) => key !== '204' && key !== '205');
  return chosen && Number(chosen.key);
}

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

/** Bytes, files, redirects and pages, which no type describes. */
type NotData =
  | Uint8Array
  | Blob
  | Response
  | { pipe: Function }
  | { getReader: Function }
  | { readonly target: string; readonly status: number }
  | ModelAndView;

/** The members of a returned union that do not fit. What is `any` or `unknown` is left to the writer. */
// prettier-ignore
type Misfits<Value, Body, Nothing> =
  unknown extends Value ? never :
  Value extends NotData | Nothing ? never :
  Value extends ResponseEntity<infer Inner> ? Misfits<Inner, Body, null | undefined> :
  Value extends AsyncIterable<infer Item> ? Misfits<Item, Body, never> :
  Value extends Body ? never :
  Value;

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
