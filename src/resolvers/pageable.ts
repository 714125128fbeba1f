import { Int } from '../binding/conversion/numbers.js';
import { misdeclared } from '../errors/declaration-error.js';
import { faults } from '../errors/faults.js';
import { type Fault, requestError } from '../errors/request-error.js';
import type { ParameterDescription } from '../handler/argument-resolver.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import { type CheckedDecorator, decorateParameter } from '../handler/parameter-decorator.js';
import type { ParameterPlan } from '../handler/planning-resolver.js';
import { findExactly, findValues, type Pairs } from '../http/pairs.js';

export interface SortOrder {
  readonly property: string;
  readonly direction: 'asc' | 'desc';
}

/** Which page of a list the client asks for, from `?page=0&size=20&sort=name,desc`. */
export class Pageable {
  /** From 0. */
  readonly page: number;
  readonly size: number;
  /** How many items come before the page. */
  readonly offset: number;
  readonly sort: readonly SortOrder[];

  constructor(page: number, size: number, sort: readonly SortOrder[] = []) {
    this.page = page;
    this.size = size;
    this.offset = page * size;
    this.sort = sort;
  }
}

export interface PageableOptions {
  /** Default: 20. */
  readonly size?: number;
  /** A larger size is cut to this. Default: 100, or `size` if that is more. */
  readonly maxSize?: number;
  /** The order where the client names none, written as the client would. */
  readonly sort?: string | readonly string[];
  /** The names that a client may sort by. Default: any name of letters, digits, `_` and dots. */
  readonly sortable?: readonly string[];
}

/** @example list(@PageableDefault({ size: 50, sortable: ['name', 'createdAt'] }) page: Pageable) */
export function PageableDefault(options: PageableOptions = {}): CheckedDecorator<Pageable> {
  const name = 'PageableDefault';
  return decorateParameter({ decorator: PageableDefault, name, source: false, args: [options], type: Pageable });
}

const PROPERTY = /^[\p{L}_][\p{L}\d_]*(\.[\p{L}_][\p{L}\d_]*)*$/u;
/** The orders that the document promises, in a pattern that every validator reads. */
const PLAIN_ORDER = '^(?!([aA]|[dD][eE])[sS][cC](,|$))[A-Za-z_]\\w*(\\.[A-Za-z_]\\w*)*(,(asc|desc))?$';
const DIRECTION = /^(asc|desc)$/i;

/** `a,b,desc` sorts by both, descending. Undefined where it names nothing, or something that may not be sorted by. */
function ordersOf(text: string, sortable: readonly string[] | undefined): SortOrder[] | undefined {
  const orders: SortOrder[] = [];
  let waiting: string[] = [];
  for (const word of text.split(',').map((it) => it.trim())) {
    if (waiting.length > 0 && DIRECTION.test(word)) {
      for (const property of waiting) orders.push({ property, direction: word.toLowerCase() as 'asc' | 'desc' });
      waiting = [];
    } else if (sortable ? sortable.includes(word) : PROPERTY.test(word) && !DIRECTION.test(word)) {
      waiting.push(word);
    } else {
      return undefined;
    }
  }
  return [...orders, ...waiting.map((property) => ({ property, direction: 'asc' as const }))];
}

class PageReader {
  readonly size: number;
  readonly maxSize: number;
  readonly sortable: readonly string[] | undefined;
  readonly #sort: readonly SortOrder[];

  constructor({ size, maxSize, sort = [], sortable }: PageableOptions) {
    this.size = size ?? Math.min(20, maxSize ?? 20);
    this.maxSize = maxSize ?? Math.max(100, this.size);
    this.sortable = sortable;
    if (![this.size, this.maxSize].every(Number.isSafeInteger) || this.size < 1 || this.size > this.maxSize) {
      throw misdeclared(`A page of ${this.size} cannot be had within ${this.maxSize}`, 'Give a size from 1 to maxSize');
    }
    this.#sort = [sort].flat().flatMap((text) => {
      const orders = ordersOf(text, undefined);
      if (orders) return orders;
      throw misdeclared(`'${text}' is no sort order`, "Write it as in 'name,desc'");
    });
  }

  read(query: Pairs): Pageable {
    const found: Fault[] = [];
    const size = Math.min(integerOf(query, 'size', 1, Infinity, found) ?? this.size, this.maxSize);
    const page = integerOf(query, 'page', 0, this.#lastPage, found) ?? 0;
    const sort = this.#readSort(query, found);
    if (found.length > 0) throw requestError(found);
    return new Pageable(page, size, sort);
  }

  describe(): ParameterDescription[] {
    const from = (minimum: number, maximum: number): unknown => ({
      ...Int,
      jsonSchema: { type: 'integer', minimum, maximum },
    });
    const orders = this.sortable?.flatMap((name) => [name, `${name},asc`, `${name},desc`]);
    const sort = orders ?? {
      expected: this.#expectedSort(),
      convert: String,
      jsonSchema: { type: 'string', pattern: PLAIN_ORDER },
    };
    const described: ParameterDescription[] = [
      { in: 'query', name: 'page', type: from(0, this.#lastPage), defaultValue: 0, description: 'Counted from 0.' },
      { in: 'query', name: 'size', type: from(1, this.maxSize), defaultValue: this.size },
      { in: 'query', name: 'sort', type: [sort], separator: false, description: 'As in `name` or `name,desc`.' },
    ];
    return orders?.length === 0 ? described.slice(0, -1) : described;
  }

  /** The offset has to stay exact. */
  get #lastPage(): number {
    return Math.floor(Number.MAX_SAFE_INTEGER / this.maxSize);
  }

  #readSort(query: Pairs, found: Fault[]): SortOrder[] {
    const byProperty = new Map<string, SortOrder>();
    const sent = findValues(query, 'sort') ?? [];
    for (const text of typeof sent === 'string' ? [sent] : sent) {
      const orders = text.trim() === '' ? [] : ordersOf(text, this.sortable);
      if (!orders) found.push(faults.invalid({ source: 'parameter', name: 'sort' }, this.#expectedSort(), text));
      for (const order of orders ?? []) if (!byProperty.has(order.property)) byProperty.set(order.property, order);
    }
    return byProperty.size > 0 ? [...byProperty.values()] : this.#sort.map((order) => ({ ...order }));
  }

  #expectedSort(): string {
    if (this.sortable?.length === 0) return 'left out, as this list has one order';
    return `${this.sortable ? `one of ${this.sortable.join(', ')}` : 'a property name'}, with ,asc or ,desc if you wish`;
  }
}

function integerOf(query: Pairs, name: string, least: number, most: number, found: Fault[]): number | undefined {
  const sent = findExactly(query, name);
  const text = (typeof sent === 'object' ? sent[0] : sent)?.trim();
  if (!text) return undefined;
  const value = Int.convert(text);
  if (value !== undefined && value >= least && value <= most) return value;
  const expected = `an integer from ${least}${value !== undefined && value > most ? ` to ${most}` : ''}`;
  found.push(faults.invalid({ source: 'parameter', name }, expected, text));
  return undefined;
}

export function planPageable(parameter: MethodParameter): ParameterPlan {
  const reader = new PageReader(parameter.decoratorArguments(PageableDefault)?.[0] ?? {});
  return {
    resolve: (request) => reader.read(request.sentParameters.query()),
    describeOperation: () => ({ parameters: reader.describe() }),
  };
}
