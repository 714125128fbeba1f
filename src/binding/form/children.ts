import type { Sent } from './form-node.js';

// Up to here, searching the keys is cheaper than building a map.
const FEW = 16;

/** What was sent under each key, in the order sent. */
export class Children {
  readonly keys: string[] = [];
  readonly values: Sent[] = [];
  #positions: Map<string, number> | undefined;

  static of(entries: Iterable<readonly [string, Sent]>): Children {
    const children = new Children();
    for (const [key, sent] of entries) children.values[children.place(key)] = sent;
    return children;
  }

  get(key: string): Sent | undefined {
    const position = this.#find(key);
    return position < 0 ? undefined : this.values[position];
  }

  entries(): [string, Sent][] {
    return this.keys.map((key, position) => [key, this.values[position]!]);
  }

  /** The key's position in `values`. A new key is added, and its value is for the caller to set. */
  place(key: string): number {
    const { keys } = this;
    const known = this.#find(key);
    if (known >= 0) return known;
    if (keys.length === FEW) this.#positions = new Map(keys.map((other, position) => [other, position]));
    this.#positions?.set(key, keys.length);
    return keys.push(key) - 1;
  }

  #find(key: string): number {
    if (this.#positions) return this.#positions.get(key) ?? -1;
    let position = this.keys.length - 1;
    while (position >= 0 && this.keys[position] !== key) position--;
    return position;
  }
}
