import { faults, type Place } from '../errors/faults.js';
import { type Fault, RequestError } from '../errors/request-error.js';
import { exceeded, type Limits } from '../http/limits.js';
import type { WebRequest } from '../request/web-request.js';
import { PIECE_VALUES } from './fault-flood.js';
import { formatFieldPath, type PathSegment } from './field-path.js';
import { type FormNode, isIndex } from './form-node.js';
import { RequestState } from '../request/request-state.js';

const LIST_GAPS = new RequestState<number>();

/** Stands for a value whose fault has been recorded. */
export const INVALID = Symbol('invalid');

/** The state of binding one argument: where it has got to, and what was wrong so far. */
export class Binding {
  readonly path: PathSegment[] = [];
  /** Named by their path within the argument. */
  readonly faults: Fault[] = [];
  readonly limits: Limits;
  omitted = 0;
  readonly #place: Place;
  readonly #request: WebRequest | undefined;

  constructor(place: Place, limits: Limits, request?: WebRequest) {
    this.#place = place;
    this.limits = limits;
    this.#request = request;
  }

  /** Whether the request is big enough to hold more values than a validator is given at once. */
  get mayBeLarge(): boolean {
    return (this.#request?.openedBody?.size ?? 0) > PIECE_VALUES;
  }

  placeAt(path: readonly PathSegment[] = this.path): Place {
    return { source: this.#place.source, name: formatFieldPath(path) || undefined };
  }

  /** Takes a function, so that a flood of faults costs only a count. */
  reject(fault: () => Fault): typeof INVALID {
    if (this.faults.length < Math.max(this.limits.faults, 1)) this.faults.push(fault());
    else this.omitted++;
    return INVALID;
  }

  invalid(expected: string, value?: unknown): typeof INVALID {
    return this.reject(() => faults.invalid(this.placeAt(), expected, value));
  }

  missing(expected: string): typeof INVALID {
    return this.reject(() => faults.missing(this.placeAt(), expected));
  }

  exceeded(limit: 'parameters' | 'listGaps' | 'digits' | 'faults'): RequestError {
    return exceeded(this.limits, limit, this.#withArgumentName(this.placeAt()));
  }

  /** A list's inputs: its own values, or one text split on commas, and then those with an index. Gaps are undefined. */
  itemsOf(node: FormNode, split: boolean): unknown[] | typeof INVALID {
    const values = node.values();
    const items: unknown[] =
      values.length === 1 && typeof values[0] === 'string' ? this.split(values[0], split) : [...values];
    const children = node.children();
    let length = items.length;
    let filled = items.length;
    for (const key of children.keys()) {
      if (!isIndex(key)) return this.invalid('a list, with indexes from 0', key);
      if (Number(key) < items.length) return this.invalid('a list given by repeating it or by indexes, not both');
      length = Math.max(length, Number(key) + 1);
      filled++;
    }
    if (length > filled) this.countGaps(length - filled);
    for (let index = items.length; index < length; index++) items.push(children.get(String(index)));
    return items;
  }

  split(text: string, split: boolean): string[] {
    if (!split) return text === '' ? [] : [text];
    if (text.trim() === '') return [];
    const items = text.split(',');
    if (items.length > this.limits.parameters) throw this.exceeded('parameters');
    return items.map((item) => item.trim());
  }

  countGaps(count: number): void {
    const request = this.#request;
    const total = request ? LIST_GAPS.set(request, (LIST_GAPS.get(request) ?? 0) + count) : count;
    if (total > this.limits.listGaps) throw this.exceeded('listGaps');
  }

  throwIfFaulty(): void {
    if (this.faults.length === 0) return;
    const named = this.faults.map((fault) => this.#withArgumentName(fault));
    throw new RequestError(named, { omitted: this.omitted });
  }

  #withArgumentName<Named extends Place>(place: Named): Named {
    const { name: outer } = this.#place;
    if (outer === undefined) return place;
    const { name: inner } = place;
    return { ...place, name: inner === undefined ? outer : `${outer}${inner.startsWith('[') ? '' : '.'}${inner}` };
  }
}
