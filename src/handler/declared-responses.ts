import { isConverter, isEnum, isPlainObject, isSchema, type TypeRef } from '../binding/types.js';
import { misdeclared } from '../errors/declaration-error.js';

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

/** What a handler answers with, by status, by a range such as `4XX`, or by `default` for all other than successes. */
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
