import type { Context } from 'koa';
import { misdeclared } from '../errors/declaration-error.js';
import { type Fault, type RequestError, requestError } from '../errors/request-error.js';
import type { Mapping } from '../handler/mapping.js';
import { queryOf } from '../http/url/request-target.js';

/** One entry of a mapping's `params` or `headers`. */
export interface Condition {
  readonly in: 'query' | 'header';
  /** As it was declared. */
  readonly name: string;
  /** Undefined where only its presence counts. */
  readonly value: string | undefined;
  /** `!name` or `name!=value`. Either holds where nothing of that name is sent. */
  readonly negated: boolean;
}

const SYNTAX = /^(?:(?<absent>!)?(?<bare>[^!=]+)|(?<name>[^!=]+)(?<differs>!)?=(?<value>(?!=).*))$/s;
const HEADER_NAME = /^[\w#$%&'*+.^`|~-]+$/;
const MEDIA_TYPE_OPTIONS = new Map([
  ['accept', 'produces'],
  ['content-type', 'consumes'],
]);

/** Throws a `DeclarationError` for one that cannot be read, and for two that no request can meet. */
export function conditionsOf({ params, headers }: Pick<Mapping, 'params' | 'headers'>): Condition[] {
  const all = [...params.map((text) => parse(text, 'query')), ...headers.map((text) => parse(text, 'header'))];
  const conditions = [...new Map(all.map((condition) => [keyOf(condition), condition])).values()];
  for (const condition of conditions) {
    const other = conditions.find((it) => excludes(condition, it));
    if (other) {
      throw misdeclared(`No request can meet both ${textOf(condition)} and ${textOf(other)}`, 'Keep one of them');
    }
  }
  return conditions;
}

function parse(text: string, place: Condition['in']): Condition {
  const { absent, bare, name = bare, differs, value } = SYNTAX.exec(text.trim())?.groups ?? {};
  const condition = { in: place, name: name?.trim() ?? '', value: value?.trim(), negated: Boolean(absent ?? differs) };
  if (place === 'header' ? !HEADER_NAME.test(condition.name) : condition.name === '') {
    throw misdeclared(`The condition '${text}' cannot be read`, 'Write name, !name, name=value or name!=value');
  }
  const option = place === 'header' && value !== undefined && MEDIA_TYPE_OPTIONS.get(condition.name.toLowerCase());
  if (option) throw misdeclared(`The condition '${text}' would compare media types as text`, `Use ${option}`);
  return condition;
}

function subjectOf({ in: place, name }: Condition): string {
  return `${place} ${place === 'header' ? name.toLowerCase() : name}`;
}

function keyOf(condition: Condition): string {
  return JSON.stringify([subjectOf(condition), condition.negated, condition.value]);
}

/** Whether whatever meets the first fails the second. */
function excludes(first: Condition, second: Condition): boolean {
  if (first.negated || subjectOf(first) !== subjectOf(second)) return false;
  return first.value === undefined ? second.negated && second.value === undefined : !accepts(second, first.value);
}

function accepts({ value, negated }: Condition, sent: string | undefined): boolean {
  return (value === undefined ? sent !== undefined : sent === value) !== negated;
}

export function textOf({ name, value, negated }: Condition): string {
  const not = negated ? '!' : '';
  return value === undefined ? not + name : `${name}${not}=${value}`;
}

export function areSame(a: readonly Condition[], b: readonly Condition[]): boolean {
  return a.length === b.length && a.every((left) => b.some((right) => keyOf(left) === keyOf(right)));
}

/** The more demanding first: by the query and then by headers, each by conditions and then by values asked for. */
export function byDemands(a: readonly Condition[], b: readonly Condition[]): number {
  const lead = (counts: (it: Condition) => boolean): number => b.filter(counts).length - a.filter(counts).length;
  const leadIn = (place: Condition['in']): number =>
    lead((it) => it.in === place) || lead((it) => it.in === place && it.value !== undefined && !it.negated);
  return a.length + b.length === 0 ? 0 : leadIn('query') || leadIn('header');
}

/** Of a repeated query value the first counts, as it does for an argument. */
export function holds(condition: Condition, ctx: Context): boolean {
  const { name } = condition;
  if (condition.in === 'query') {
    return accepts(condition, new URLSearchParams(`?${queryOf(ctx)}`).get(name) ?? undefined);
  }
  const { headers } = ctx.req;
  const key = name.toLowerCase();
  return accepts(condition, Object.hasOwn(headers, key) ? String(headers[key]) : undefined);
}

export function varyBy(conditions: readonly Condition[], ctx: Context): void {
  for (const condition of conditions) if (condition.in === 'header') ctx.vary(condition.name);
}

function demandOf({ value, negated }: Condition): string {
  if (value === undefined) return negated ? 'absent' : 'present';
  return negated ? `other than '${value}'` : `'${value}'`;
}

/** For a request that meets no handler's conditions. Names what is lacking for the handlers that it comes nearest. */
export function conditionRefusal(alternatives: readonly (readonly Condition[])[], ctx: Context): RequestError {
  const unmet = alternatives.map((conditions) => conditions.filter((condition) => !holds(condition, ctx)));
  const fewest = Math.min(...unmet.map(({ length }) => length));
  const nearest = unmet.filter(({ length }) => length === fewest).flat();
  const faults = [...new Set(nearest.map(subjectOf))].map((subject): Fault => {
    const conditions = nearest.filter((condition) => subjectOf(condition) === subject);
    const { in: place, name } = conditions[0]!;
    const listed = (describe: typeof textOf): string => [...new Set(conditions.map(describe))].join(' or ');
    const source = place === 'query' ? 'parameter' : 'header';
    return { source, name, code: 'unmet-condition', expected: listed(textOf), message: `must be ${listed(demandOf)}` };
  });
  return requestError(faults);
}
