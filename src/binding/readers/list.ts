import type { Part } from '../../http/multipart/part.js';
import { type Binding, INVALID } from '../binding.js';
import type { Children } from '../form/children.js';
import { FormNode, isBlank, isIndex, type Sent, sentOf, textOf } from '../form/form-node.js';
import { ANY, type ListShape, type TupleShape, unwrapped } from '../shapes/shape.js';
import { expectationOf, optionsOf, takesEmptyText, takesOnlyObjects, takesText } from '../shapes/traits.js';
import type { Separator } from '../types.js';
import { JsonInList } from './json-in-list.js';
import { parsed, split } from './pieces.js';
import { afterAll, misfit, type Read, type Reader, type Setting, type Settled } from './reader.js';

/** A gap between indexes is undefined. */
type Items = readonly (Sent | undefined)[];

/** A list, a set or a tuple. */
export class ListReader implements Reader {
  readonly #setting: Setting;
  /** A tuple's readers, for the items before those of `#element`. */
  readonly #leading: readonly Reader[];
  readonly #element: Reader;
  readonly #isSet: boolean;
  readonly #fewest: number;
  readonly #most: number;
  readonly #separator: Separator | false;
  readonly #json: JsonInList;
  readonly #holdsFiles: boolean;
  readonly #fillsGaps: boolean;
  readonly #dropsBlanks: boolean;
  readonly #trims: boolean;
  /** Undefined where a schema decides whether an item may be absent. */
  readonly #expectedItem: string | undefined;

  constructor(shape: ListShape | TupleShape, setting: Setting) {
    const isTuple = shape.kind === 'tuple';
    const element = isTuple ? (shape.rest ?? ANY) : shape.element;
    const { minItems, maxItems = Infinity } = shape.keywords as { minItems?: number; maxItems?: number };
    this.#setting = setting;
    this.#leading = isTuple ? shape.items.map((item) => setting.readerOf(item)) : [];
    this.#element = setting.readerOf(element);
    this.#isSet = !isTuple && shape.container === 'set';
    const needed = isTuple ? shape.items.filter((item) => !unwrapped(item).optional).length : 0;
    this.#fewest = minItems ?? needed;
    this.#most = this.#isSet ? Infinity : maxItems;
    this.#json = new JsonInList(element, setting.separator !== false);
    this.#holdsFiles = optionsOf(element).some(({ kind }) => kind === 'file');
    this.#fillsGaps = takesOnlyObjects(element) && element.kind !== 'map' && element.kind !== 'schema';
    this.#separator = takesOnlyObjects(element) ? false : setting.separator;
    this.#dropsBlanks = !takesEmptyText(element) && !unwrapped(element).nullable;
    this.#trims = !takesText(element);
    this.#expectedItem = setting.inSchema || element.kind === 'schema' ? undefined : expectationOf(element);
  }

  text(sent: Sent, binding: Binding, existing?: unknown): Read {
    if (this.#isEmpty(sent)) return this.#isSet ? new Set() : [];
    const json = this.#json.wholeIn(sent);
    if (json !== undefined) return this.#fromJson(json, binding);
    const items =
      typeof sent === 'string' ? split(sent, this.#separator, undefined, binding) : this.#itemsOf(sent, binding);
    if (items === INVALID) return INVALID;
    // Indexes change the items they name and leave the others; repeated values replace the list.
    const isUpdate = typeof sent !== 'string' && sent.values.length === 0 && !this.#setting.inSchema;
    const values = isUpdate && (Array.isArray(existing) || existing instanceof Set) ? [...(existing as Read[])] : [];
    const start = binding.noted;
    for (let index = 0; index < items.length; index++) {
      const item = items[index] ?? (this.#fillsGaps && index >= values.length ? new FormNode() : undefined);
      if (item === undefined && index < values.length) continue;
      const { noted } = binding;
      const reader = this.#readerAt(index);
      const value = item === undefined ? reader.data(undefined, binding) : reader.text(item, binding, values[index]);
      values[index] = value === undefined ? this.#absent(binding) : value;
      if (binding.noted !== noted) binding.nest(noted, index);
    }
    return this.#finish(values, start, binding);
  }

  data(value: unknown, binding: Binding): Read {
    const items: unknown = value instanceof Set ? [...value] : value;
    if (!Array.isArray(items)) return misfit(value, binding, this.#setting.inSchema, 'a list');
    let values = items as Read[];
    const start = binding.noted;
    for (let index = 0; index < items.length; index++) {
      const { noted } = binding;
      const item: unknown = items[index];
      let read = this.#readerAt(index).data(item, binding);
      if (read === undefined) read = this.#absent(binding);
      if (binding.noted !== noted) binding.nest(noted, index);
      if (read === item) continue;
      if (values === items) values = values.slice();
      values[index] = read;
    }
    return this.#finish(values, start, binding);
  }

  /** Blanks that are not split are no item either, unless items are text. */
  #isEmpty(sent: Sent): boolean {
    if (typeof sent !== 'string' && sent.isReset) return true;
    return this.#separator === false && this.#trims && isBlank(sent, true);
  }

  #fromJson(json: string, binding: Binding): Read {
    const data = parsed(json, this.#setting, binding);
    return data === INVALID ? INVALID : this.data(data, binding);
  }

  #readerAt(index: number): Reader {
    return index < this.#leading.length ? this.#leading[index]! : this.#element;
  }

  #absent(binding: Binding): Settled {
    return this.#expectedItem === undefined ? undefined : binding.missing(this.#expectedItem);
  }

  #finish(values: Read[], start: number, binding: Binding): Read {
    if (values.length < this.#fewest || values.length > this.#most) binding.doubts++;
    if (binding.noted === start) return this.#isSet ? new Set(values) : values;
    const collect = (all: Read[]): Settled => (all.includes(INVALID) ? INVALID : this.#isSet ? new Set(all) : all);
    return values.some((value) => value instanceof Promise) ? afterAll(values, collect) : collect(values);
  }

  /** Its own values, or one text's pieces, and then those with an index. */
  #itemsOf(node: FormNode, binding: Binding): Items | typeof INVALID {
    const { values } = node;
    const text = values.length === 1 && !node.isItems && !this.#holdsFiles ? textOf(values[0]!) : undefined;
    const own = text === undefined ? this.#repeated(values) : split(text, this.#separator, node.splitter, binding);
    return own === INVALID || !node.hasChildren ? own : withIndexed(own, node.children(), binding);
  }

  /** A form sends a blank ahead of its checkboxes, so that the list is there when none is checked. */
  #repeated(values: readonly (string | Part)[]): Items {
    const items = values.map(sentOf);
    return this.#dropsBlanks || items.length === 1 ? items.filter((item) => !isBlank(item, this.#trims)) : items;
  }
}

function withIndexed(own: Items, children: Children, binding: Binding): Items | typeof INVALID {
  let { length } = own;
  for (const key of children.keys) {
    if (!isIndex(key)) return binding.invalid('a list, with indexes from 0', key);
    if (Number(key) < own.length) return binding.invalid('a list given by repeating it or by indexes, not both');
    length = Math.max(length, Number(key) + 1);
  }
  const gaps = length - own.length - children.keys.length;
  if (gaps > 0 && !binding.allowsGaps(gaps)) return binding.exceed('listGaps');
  return Array.from({ length }, (_, index) => own[index] ?? children.get(String(index)));
}
