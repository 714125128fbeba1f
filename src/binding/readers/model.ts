import { quiet } from '../../promises/maybe-promise.js';
import { type Binding, INVALID } from '../binding.js';
import type { Children } from '../form/children.js';
import { descriptorOf } from '../field.js';
import { type FieldLookUp, lookUpIn } from '../form/field-sources.js';
import { isBlank, type Sent } from '../form/form-node.js';
import { coreOf, type FieldShape, type ModelClass, type ObjectShape, unwrapped } from '../shapes/shape.js';
import { construct } from '../shapes/shapes.js';
import { expectationOf, takesEmptyText } from '../shapes/traits.js';
import { KeyedReader } from './keyed.js';
import { afterAll, type Read, type Reader, type Setting } from './reader.js';
import { TransformReader } from './transform.js';

type Fields = Record<string, unknown>;

interface Slot {
  readonly field: FieldShape;
  readonly name: string;
  readonly property: string;
  /** A response with no declared type has the property's name, so data may come back under it. */
  readonly alias: string | undefined;
  readonly reader: Reader;
  readonly transform: TransformReader | undefined;
  readonly lookUp: FieldLookUp | undefined;
  readonly required: boolean;
  readonly hasSchemaDefault: boolean;
  /** In a partial model, empty text is absent before the field's schema can put its default there. */
  readonly skipsBlank: boolean;
  /** Whether what is sent goes on top of the value that is there. */
  readonly merges: boolean;
  /** A partial model was never constructed, so its class's setters have nothing to work on. */
  readonly bypassesSetter: boolean;
}

/** An instance of a class with fields. One whose field has a fault is still made, for a form to be shown again. */
export class ModelReader extends KeyedReader {
  readonly #type: ModelClass;
  readonly #fields: readonly FieldShape[];
  readonly #slots: readonly Slot[];
  readonly #known: ReadonlySet<string>;

  constructor({ type, fields, isPartial = false }: ObjectShape, setting: Setting) {
    super(setting);
    this.#type = type!;
    this.#fields = fields;
    const names = new Set(fields.map(({ name }) => name));
    this.#slots = fields
      .filter(({ readOnly }) => !readOnly)
      .map((field) => {
        const { name, property, shape, required, from, separator = ',' } = field;
        const reader = setting.readerOf(shape, { separator });
        return {
          field,
          name,
          property,
          alias: names.has(property) ? undefined : property,
          reader,
          transform: field.transform && new TransformReader(field.transform, reader),
          lookUp: from && lookUpIn(from, field),
          required,
          hasSchemaDefault: !isPartial && unwrapped(shape).optional,
          skipsBlank: isPartial && unwrapped(shape).optional && !takesEmptyText(shape),
          merges: coreOf(shape).kind !== 'scalar',
          bypassesSetter: isPartial && descriptorOf(type!, property) !== undefined,
        };
      });
    this.#known = new Set([...names, ...fields.map(({ property }) => property)]);
  }

  protected children(children: Children, binding: Binding, existing: unknown): Read {
    const target = this.#targetFor(existing);
    let waiting: Read[] | undefined;
    for (const slot of this.#slots) {
      const { noted } = binding;
      const sent = slot.lookUp ? binding.lookUp(slot.lookUp) : children.get(slot.name);
      const value = slot.transform
        ? slot.transform.text(sent, children, binding)
        : this.#text(slot, sent, target, existing !== undefined, binding);
      waiting = this.#settle(slot, value, target, noted, binding, waiting);
    }
    if (binding.strictness.refusesUnknown) this.#refuseUnknown(children.keys, binding);
    return waiting ? afterAll(waiting, () => target) : target;
  }

  protected record(record: Fields, binding: Binding, existing: unknown): Read {
    const target = this.#targetFor(existing);
    let waiting: Read[] | undefined;
    for (const slot of this.#slots) {
      const { noted } = binding;
      const value = slot.lookUp
        ? this.#text(slot, binding.lookUp(slot.lookUp), target, existing !== undefined, binding)
        : this.#data(slot, record, target, existing !== undefined, binding);
      waiting = this.#settle(slot, value, target, noted, binding, waiting);
    }
    if (binding.strictness.refusesUnknown) this.#refuseUnknown(Object.keys(record), binding);
    return waiting ? afterAll(waiting, () => target) : target;
  }

  protected knows(key: string): boolean {
    return this.#known.has(key);
  }

  #targetFor(existing: unknown): Fields {
    if (existing !== undefined && existing instanceof this.#type) return existing;
    const target = construct(this.#type);
    if (!existing) return target;
    // What was stored under a class that has since changed comes back as plain data.
    for (const { property, readOnly } of this.#fields) {
      const value = (existing as Fields)[property];
      if (value !== undefined && !(readOnly && descriptorOf(this.#type, property))) target[property] = value;
    }
    return target;
  }

  /** A field that was sent empty goes back to its class's default; one that was reset has no value. */
  #text(slot: Slot, sent: Sent | undefined, target: Fields, isReused: boolean, binding: Binding): Read {
    if (sent === undefined || (slot.skipsBlank && isBlank(sent, true))) return undefined;
    const { property } = slot;
    const value = slot.reader.text(sent, binding, slot.merges ? target[property] : undefined);
    if (value !== undefined && value !== null) return value;
    if (typeof sent !== 'string' && sent.isReset) store(slot, target, undefined);
    else if (isReused) store(slot, target, this.#initial(property));
    return target[property] === undefined ? value : undefined;
  }

  #data(slot: Slot, record: Fields, target: Fields, isReused: boolean, binding: Binding): Read {
    let sent = own(record, slot.name);
    if (sent === undefined && slot.alias !== undefined) sent = own(record, slot.alias);
    if (slot.transform) return slot.transform.data(sent, record, binding);
    if (sent === undefined) return undefined;
    const value = slot.reader.data(sent, binding, slot.merges ? target[slot.property] : undefined);
    if (value === undefined && isReused) store(slot, target, this.#initial(slot.property));
    return value;
  }

  #initial(property: string): unknown {
    return construct(this.#type)[property];
  }

  /** Stores what was read, or sees to its absence. Gives the promises that the model has to wait for. */
  #settle(
    slot: Slot,
    read: Read,
    target: Fields,
    noted: number,
    binding: Binding,
    waiting: Read[] | undefined,
  ): Read[] | undefined {
    const value = read === undefined ? absent(slot, target, binding) : read;
    if (binding.noted !== noted) {
      binding.nest(noted, slot.name, slot.field);
      if (value === INVALID) return waiting;
      if (value instanceof Promise) {
        const stored = value.then((late) => {
          if (late !== undefined && late !== INVALID) store(slot, target, late);
          return undefined;
        });
        return [...(waiting ?? []), quiet(stored)];
      }
    }
    if (value !== undefined) store(slot, target, value);
    return waiting;
  }

  #refuseUnknown(keys: Iterable<string>, binding: Binding): void {
    for (const key of keys) if (!this.#known.has(key)) binding.unknown(key);
  }
}

function own(record: Fields, key: string): unknown {
  const value = record[key];
  return value === undefined || Object.hasOwn(record, key) ? value : undefined;
}

function store({ property, bypassesSetter }: Slot, target: Fields, value: unknown): void {
  if (!bypassesSetter) target[property] = value;
  else Object.defineProperty(target, property, { value, enumerable: true, writable: true, configurable: true });
}

function absent(slot: Slot, target: Fields, binding: Binding): Read {
  if ((!slot.required && !slot.hasSchemaDefault) || target[slot.property] !== undefined) return undefined;
  const value = slot.hasSchemaDefault ? slot.reader.absent?.(binding) : undefined;
  return value === undefined && slot.required ? binding.missing(expectationOf(slot.field.shape)) : value;
}
