import { quiet } from '../../promises/maybe-promise.js';
import { type Binding, INVALID } from '../binding.js';
import type { Children } from '../form/children.js';
import { descriptorOf } from '../field.js';
import { type CopiedField, fieldCopier, type FieldCopier } from '../field-copier.js';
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

/** The making of one instance. */
interface Filling {
  readonly target: Fields;
  readonly isReused: boolean;
  readonly binding: Binding;
  /** The fields that are stored later. */
  waiting: Read[] | undefined;
}

/** An instance of a class with fields. One whose field has a fault is still made, for a form to be shown again. */
export class ModelReader extends KeyedReader {
  readonly #type: ModelClass;
  readonly #fields: readonly FieldShape[];
  readonly #slots: readonly Slot[];
  readonly #known: ReadonlySet<string>;
  #copy: FieldCopier<Filling> | undefined;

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
    const filling = this.#begin(existing, binding);
    for (const slot of this.#slots) {
      const { noted } = binding;
      const sent = slot.lookUp ? binding.lookUp(slot.lookUp) : children.get(slot.name);
      const read = slot.transform ? slot.transform.text(sent, children, binding) : this.#text(slot, sent, filling);
      const value = settle(slot, read, noted, filling);
      if (value !== undefined) filling.target[slot.property] = value;
    }
    if (binding.strictness.refusesUnknown) this.#refuseUnknown(children.keys, binding);
    return finish(filling);
  }

  protected record(record: Fields, binding: Binding, existing: unknown): Read {
    const filling = this.#begin(existing, binding);
    this.#copy ??= fieldCopier(this.#slots.map((slot) => this.#copied(slot)));
    this.#copy(record, filling.target, filling);
    if (binding.strictness.refusesUnknown) this.#refuseUnknown(Object.keys(record), binding);
    return finish(filling);
  }

  protected knows(key: string): boolean {
    return this.#known.has(key);
  }

  #begin(existing: unknown, binding: Binding): Filling {
    return { target: this.#targetFor(existing), isReused: existing !== undefined, binding, waiting: undefined };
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
  #text(slot: Slot, sent: Sent | undefined, { target, isReused, binding }: Filling): Read {
    if (sent === undefined || (slot.skipsBlank && isBlank(sent, true))) return undefined;
    const { property } = slot;
    const value = slot.reader.text(sent, binding, slot.merges ? target[property] : undefined);
    if (value !== undefined && value !== null) return value;
    if (typeof sent !== 'string' && sent.isReset) store(slot, target, undefined);
    else if (isReused) store(slot, target, this.#initial(property));
    return target[property] === undefined ? value : undefined;
  }

  #copied(slot: Slot): CopiedField<Filling> {
    const { name, property, alias, lookUp, transform, reader, merges } = slot;
    const convert: CopiedField<Filling>['convert'] = (given, _had, record, filling) => {
      const { binding } = filling;
      const { noted } = binding;
      const sent = given === undefined && alias !== undefined && Object.hasOwn(record, alias) ? record[alias] : given;
      let read: Read;
      if (lookUp) read = this.#text(slot, binding.lookUp(lookUp), filling);
      else if (transform) read = transform.data(sent, record, binding);
      else if (sent !== undefined) {
        read = reader.data(sent, binding, merges ? filling.target[property] : undefined);
        if (read === undefined && filling.isReused) store(slot, filling.target, this.#initial(property));
      }
      return settle(slot, read, noted, filling);
    };
    return { from: name, to: property, isOwn: true, convert };
  }

  #initial(property: string): unknown {
    return construct(this.#type)[property];
  }

  #refuseUnknown(keys: Iterable<string>, binding: Binding): void {
    for (const key of keys) if (!this.#known.has(key)) binding.unknown(key);
  }
}

function finish({ target, waiting }: Filling): Read {
  return waiting ? afterAll(waiting, () => target) : target;
}

/** Gives what is left to assign, which is nearly always what was read. */
function settle(slot: Slot, read: Read, noted: number, filling: Filling): unknown {
  if (read !== undefined && filling.binding.noted === noted && !slot.bypassesSetter) return read;
  settleOtherwise(slot, read, noted, filling);
  return undefined;
}

/** Sees to a field that is absent, has a fault or comes later. */
function settleOtherwise(slot: Slot, read: Read, noted: number, filling: Filling): void {
  const { target, binding } = filling;
  const value = read === undefined ? absent(slot, target, binding) : read;
  const keep = (settled: Read): undefined => {
    if (settled !== undefined && settled !== INVALID) store(slot, target, settled);
  };
  if (binding.noted === noted) return keep(value);
  binding.nest(noted, slot.name, slot.field);
  if (value instanceof Promise) (filling.waiting ??= []).push(quiet(value.then(keep)));
  else keep(value);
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
