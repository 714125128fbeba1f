import { type Binding, INVALID } from '../binding.js';
import type { Children } from '../form/children.js';
import { type FieldShape, type ObjectShape, wrap } from '../shapes/shape.js';
import { isPlainObject } from '../types.js';
import { AnyReader } from './any.js';
import { KeyedReader } from './keyed.js';
import { put, type Read, type Reader, type Setting } from './reader.js';

interface Slot {
  readonly name: string;
  readonly field: FieldShape;
  readonly reader: Reader;
  /** 1 where its absence is a certain fault. */
  readonly need: number;
}

const AS_SENT = new AnyReader(true);

/** A plain object within a schema. */
export class ObjectReader extends KeyedReader {
  readonly #slots: readonly Slot[];
  readonly #byName: ReadonlyMap<string, Slot>;
  readonly #rest: Reader | undefined;
  readonly #isClosed: boolean;
  readonly #needed: number;

  constructor({ fields, rest }: ObjectShape, setting: Setting) {
    super(setting);
    this.#slots = fields.map((field) => {
      const { name, shape, required } = field;
      const reader = setting.readerOf(required ? shape : wrap(shape, { optional: true }));
      return { name, field, reader, need: required && !(shape.kind === 'wrapper' && shape.isPreprocessed) ? 1 : 0 };
    });
    this.#byName = new Map(this.#slots.map((slot) => [slot.name, slot]));
    this.#rest = rest ? setting.readerOf(rest) : undefined;
    this.#isClosed = rest === false;
    this.#needed = this.#slots.reduce((sum, { need }) => sum + need, 0);
  }

  /** A form step adds to what earlier steps gave. */
  protected children(children: Children, binding: Binding, existing: unknown): Read {
    const adds = isPlainObject(existing);
    const object = adds ? { ...existing } : {};
    let missing = adds ? 0 : this.#needed;
    const { keys, values } = children;
    for (let position = 0; position < keys.length; position++) {
      const key = keys[position]!;
      const sent = values[position]!;
      const slot = this.#byName.get(key);
      const reader = slot?.reader ?? this.#other(key, binding) ?? AS_SENT;
      const { noted } = binding;
      const value = reader.text(sent, binding, adds && Object.hasOwn(object, key) ? object[key] : undefined);
      if (binding.noted !== noted) binding.nest(noted, key, slot?.field);
      if (value !== undefined && value !== INVALID) {
        put(object, slot ? slot.name : key, value);
        if (slot && !adds) missing -= slot.need;
      } else if (adds) {
        delete object[key];
      }
    }
    binding.doubts += missing;
    return object;
  }

  protected record(record: Record<string, unknown>, binding: Binding): Read {
    const slots = this.#slots;
    let object = record;
    let missing = this.#needed;
    let position = 0;
    for (const key in record) {
      // Keys mostly come in the order declared, which spares a look-up.
      const slot = position < slots.length && slots[position]!.name === key ? slots[position] : this.#byName.get(key);
      position++;
      const reader = slot === undefined ? this.#other(key, binding) : slot.reader;
      if (reader === undefined) continue;
      const { noted } = binding;
      const sent = record[key];
      const value = reader.data(sent, binding);
      if (binding.noted !== noted) binding.nest(noted, key, slot?.field);
      if (slot !== undefined && value !== undefined) missing -= slot.need;
      if (value === sent) continue;
      if (object === record) object = { ...record };
      if (value === undefined || value === INVALID) delete object[key];
      else put(object, key, value);
    }
    binding.doubts += missing;
    return object;
  }

  protected knows(key: string): boolean {
    return this.#rest !== undefined || this.#byName.has(key);
  }

  /** The reader for a key that is no field, if it has one. */
  #other(key: string, binding: Binding): Reader | undefined {
    if (this.#isClosed) binding.doubts++;
    else if (!this.#rest && binding.strictness.refusesUnknown) binding.unknown(key);
    return this.#rest;
  }
}
