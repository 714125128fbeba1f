import type { Part } from '../../http/multipart/part.js';
import type { Binding } from '../binding.js';
import type { Sent } from '../form/form-node.js';
import { isPlainObject } from '../types.js';
import { put, type Read, type Reader, type Value } from './reader.js';

/** What was sent, as plain data. Keys make a list only where they run from 0 with no gap. */
export function plainOf(sent: Sent, existing?: unknown): Value | undefined {
  if (typeof sent === 'string') return sent;
  if (sent.isReset) return undefined;
  const { values } = sent;
  if (!sent.hasChildren && values.length > 0) {
    return values.length === 1 && !sent.isItems ? plainValue(values[0]!) : values.map(plainValue);
  }
  const children = sent.children();
  const items = Array.from({ length: children.keys.length }, (_, index) => children.get(String(index)));
  if (items.length > 0 && !items.includes(undefined)) return items.map((item) => plainOf(item!));
  const object = isPlainObject(existing) ? { ...existing } : {};
  for (const [key, child] of children.entries()) {
    const value = plainOf(child, Object.hasOwn(object, key) ? object[key] : undefined);
    if (value !== undefined) put(object, key, value);
  }
  return object;
}

function plainValue(value: string | Part): Value {
  if (typeof value === 'string') return value;
  return value.isField && (value.isJson || !value.file) ? value.text() : value.file!;
}

/** For `Object`, and for what a schema does not describe. */
export class AnyReader implements Reader {
  readonly #inSchema: boolean;

  constructor(inSchema: boolean) {
    this.#inSchema = inSchema;
  }

  text(sent: Sent, binding: Binding, existing?: unknown): Read {
    if (this.#inSchema) return plainOf(sent, existing);
    const isBoth = typeof sent !== 'string' && sent.hasChildren && sent.values.some((value) => value !== '');
    return isBoth ? binding.invalid('a value or an object, not both') : plainOf(sent);
  }

  data(value: unknown): Read {
    return value as Read;
  }
}
