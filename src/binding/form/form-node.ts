import type { Part } from '../../http/multipart/part.js';
import type { Separator } from '../types.js';
import { Children } from './children.js';

/** Of several entries for one field, those with the lowest rank count. */
export const RANK = { parameter: 0, pathVariable: 1, fieldDefault: 2, reset: 3 } as const;

/** Splits a value by what its source knows of it; undefined where that adds nothing. */
export type Splitter = (separator: Separator) => string[] | undefined;

/** One value of a form, and where it goes. */
export interface Entry {
  /** The keys under its name. */
  readonly path: readonly string[];
  readonly value: string | Part;
  readonly rank: number;
  /** Its name ended in `[]`. */
  readonly isItem: boolean;
  /** It came in the body, and the query has no value of its name. */
  readonly inBody: boolean;
  readonly splitter: Splitter | undefined;
}

/** What was sent as text for one field. Nearly always that is one plain text, which needs no node. */
export type Sent = string | FormNode;

const NO_PATH: readonly string[] = [];

export function entryOf(value: string | Part, inBody = false, splitter?: Splitter): Entry {
  return { path: NO_PATH, value, rank: RANK.parameter, isItem: false, inBody, splitter };
}

/** Adds an entry to what is known of the field that stands `depth` keys along its path. */
export function withEntry(known: Sent | undefined, entry: Entry, depth = 0): Sent {
  if (known === undefined && typeof entry.value === 'string' && entry.rank <= RANK.pathVariable) {
    if (entry.path.length === depth && !entry.isItem && !entry.splitter) return entry.value;
  }
  const node = typeof known === 'object' ? known : new FormNode(known === undefined ? [] : [known], depth);
  node.add(entry);
  return node;
}

export function addUnder(children: Children, key: string, entry: Entry, depth: number): void {
  const { values } = children;
  const position = children.place(key);
  if (position < values.length) values[position] = withEntry(values[position], entry, depth);
  else values.push(withEntry(undefined, entry, depth));
}

/** All that was sent at and under one field path. It is unfolded only as far as a declared type leads. */
export class FormNode {
  /** Those sent for exactly this path. */
  values: (string | Part)[];
  /** Each value is one item of a list, and is not split. */
  isItems = false;
  inBody = false;
  splitter: Splitter | undefined = undefined;
  readonly #depth: number;
  #rank: number;
  #below: Entry[] | undefined;
  #children: Children | undefined;

  constructor(values: (string | Part)[] = [], depth = 0) {
    this.values = values;
    this.#depth = depth;
    this.#rank = values.length > 0 ? RANK.parameter : Infinity;
  }

  static ofItems(items: string[]): FormNode {
    const node = new FormNode(items.length > 0 ? items : ['']);
    node.isItems = true;
    return node;
  }

  static ofChildren(children: Children): FormNode {
    const node = new FormNode();
    node.#children = children;
    return node;
  }

  add(entry: Entry): void {
    if (entry.rank < this.#rank) {
      this.#rank = entry.rank;
      this.values = [];
    }
    if (entry.path.length > this.#depth) {
      (this.#below ??= []).push(entry);
    } else if (entry.rank === this.#rank && entry.rank !== RANK.reset) {
      this.values.push(entry.value);
      this.isItems = entry.isItem;
      this.inBody = entry.inBody;
      this.splitter = entry.splitter;
    }
  }

  /** Whether all that was sent for it is a `_field` marker. */
  get isReset(): boolean {
    return this.#rank === RANK.reset && !this.#below;
  }

  get hasChildren(): boolean {
    return this.#below !== undefined || (this.#children !== undefined && this.#children.keys.length > 0);
  }

  children(): Children {
    if (this.#children) return this.#children;
    const children = new Children();
    for (const entry of this.#below ?? []) addUnder(children, entry.path[this.#depth]!, entry, this.#depth + 1);
    return (this.#children = children);
  }
}

export function sentOf(value: string | Part): Sent {
  return typeof value === 'string' ? value : new FormNode([value]);
}

/** Undefined for a file. A part is decoded only here, when something has asked for it as text. */
export function textOf(value: string | Part): string | undefined {
  if (typeof value === 'string') return value;
  return value.isField ? value.text() : undefined;
}

export function isEmptyValue(value: string | Part): boolean {
  return typeof value === 'string' ? value === '' : value.isField && value.size === 0;
}

/** Whether nothing but one empty value was sent, or with `trims` one of blanks. */
export function isBlank(sent: Sent, trims: boolean): boolean {
  const only = typeof sent === 'string' ? sent : sent.values.length === 1 && !sent.hasChildren && sent.values[0]!;
  return only !== false && isEmptyValue(trims && typeof only === 'string' ? only.trim() : only);
}

export function isIndex(key: string): boolean {
  return /^(0|[1-9]\d*)$/.test(key);
}
