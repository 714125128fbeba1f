import { type Binding, INVALID } from '../binding.js';
import type { Children } from '../form/children.js';
import type { MapShape } from '../shapes/shape.js';
import { KeyedReader } from './keyed.js';
import { afterAll, isRecord, type Read, type Reader, type Setting, type Settled } from './reader.js';

type Entries = Map<string, Read>;

function entriesOf(map: unknown): Entries {
  return new Map(
    map instanceof Map ? (map as Entries) : isRecord(map) ? (Object.entries(map) as [string, Read][]) : [],
  );
}

/** A `Map`, or a plain object with any keys. */
export class MapReader extends KeyedReader {
  readonly #element: Reader;
  readonly #isMap: boolean;

  constructor({ element, container }: MapShape, setting: Setting) {
    super(setting);
    this.#element = setting.readerOf(element);
    this.#isMap = container === 'map';
  }

  protected children(children: Children, binding: Binding, existing: unknown): Read {
    const entries = entriesOf(existing);
    const start = binding.noted;
    for (const [key, sent] of children.entries()) {
      const { noted } = binding;
      entries.set(key, this.#element.text(sent, binding, entries.get(key)));
      if (binding.noted !== noted) binding.nest(noted, key);
    }
    return this.#finish(entries, binding.noted !== start);
  }

  protected record(record: Record<string, unknown>, binding: Binding): Read {
    const isMap = record instanceof Map;
    let entries = isMap || this.#isMap ? entriesOf(record) : undefined;
    const start = binding.noted;
    for (const key of isMap ? [...entries!.keys()] : Object.keys(record)) {
      const { noted } = binding;
      const sent = isMap ? entries!.get(key) : record[key];
      const value = this.#element.data(sent, binding);
      if (binding.noted !== noted) binding.nest(noted, key);
      if (value !== sent) (entries ??= entriesOf(record)).set(key, value);
    }
    return entries ? this.#finish(entries, binding.noted !== start) : record;
  }

  protected knows(): boolean {
    return true;
  }

  protected override empty(): Read {
    return this.#isMap ? new Map() : {};
  }

  #finish(entries: Entries, mayWait: boolean): Read {
    const keys = [...entries.keys()];
    const collect = (values: readonly Read[]): Settled => {
      const kept = keys
        .map((key, index) => [key, values[index]] as const)
        .filter(([, it]) => it !== undefined && it !== INVALID);
      // fromEntries defines own properties, so `__proto__` is a key like any other.
      return this.#isMap ? new Map(kept) : Object.fromEntries(kept);
    };
    const values = [...entries.values()];
    return mayWait && values.some((value) => value instanceof Promise) ? afterAll(values, collect) : collect(values);
  }
}
