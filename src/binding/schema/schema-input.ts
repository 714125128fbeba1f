import { type Binding, INVALID } from '../binding.js';
import { tryConvert } from '../conversion/conversion-service.js';
import { countDigits, exactNumber } from '../conversion/numbers.js';
import type { PathSegment } from '../field-path.js';
import { FormNode, isIndex } from '../form-node.js';
import { isPlainObject } from '../types.js';
import type { Hint } from './hint.js';

/**
 * Makes the data that a schema expects from a `FormNode` or from JSON. What does not convert stays as it is, for the
 * schema to refuse in its own words.
 */
export function toSchemaInput(hint: Hint | undefined, input: unknown, binding: Binding, split: boolean): unknown {
  if (input instanceof FormNode) return fromForm(hint, input, binding, split);
  return hint ? fromData(hint, input, binding) : input;
}

function fromText(hint: Hint, sent: string, binding: Binding): unknown {
  if (hint.takesText) return sent;
  const text = sent.trim();
  const { digits } = binding.limits;
  if (text.length > digits && countDigits(text) > digits) throw binding.exceeded('digits');
  for (const converter of hint.converters) {
    const value = tryConvert(converter, text);
    if (value !== undefined) return value;
  }
  return text === '' ? undefined : sent;
}

/** Copies only what changes: usually nothing does, and the data may be another parser's. */
function fromData(hint: Hint, data: unknown, binding: Binding): unknown {
  if (typeof data === 'string') return fromText(hint, data, binding);
  if (typeof data === 'number') {
    if (hint.takesNumber || hint.takesText || !Number.isSafeInteger(data)) return data;
    const value = fromText(hint, String(data), binding);
    return typeof value === 'string' ? data : value;
  }
  if (typeof data === 'bigint') {
    return hint.takesNumber && !hint.kinds.has('bigint') ? (exactNumber(String(data)) ?? data) : data;
  }
  if (typeof data !== 'object' || data === null) return data;
  if (Array.isArray(data)) {
    let list: unknown[] = data;
    for (let index = 0; index < data.length && hint.takesList; index++) {
      const value = fromData(hint.item(index), data[index], binding);
      if (value === data[index]) continue;
      if (list === data) list = [...(data as unknown[])];
      list[index] = value;
    }
    return list;
  }
  let position = 0;
  let copy: Map<string, unknown> | undefined;
  for (const key in data) {
    const child = hint.property(key, position++);
    const sent = (data as Record<string, unknown>)[key];
    if (!child || (typeof sent === 'string' ? child.takesText : typeof sent === 'number' && child.takesNumber))
      continue;
    const value = fromData(child, sent, binding);
    if (value === sent) continue;
    copy ??= new Map(Object.entries(data));
    if (value === undefined) copy.delete(key);
    else copy.set(key, value);
  }
  return copy ? Object.fromEntries(copy) : data;
}

function fromForm(given: Hint | undefined, node: FormNode, binding: Binding, split: boolean): unknown {
  const hint = given?.kinds.has('any') ? undefined : given;
  const isList = hint?.takesList ?? false;
  if (node.isReset) return hint?.kinds.has('boolean') ? false : isList ? [] : undefined;
  const values = node.values();
  const children = node.children();
  const at = (segment: PathSegment, child: Hint | undefined, input: unknown): unknown => {
    binding.path.push(segment);
    const value = toSchemaInput(child, input, binding, split);
    binding.path.pop();
    return value;
  };

  const isIndexed =
    children.size > 0 && [...children.keys()].every(isIndex) && (hint ? isList : binding.path.length > 0);
  if (!isIndexed && (children.size > 0 || values.length === 0)) {
    const entries = [...children].map(([key, child]) => [key, at(key, hint?.properties.get(key) ?? hint?.rest, child)]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }
  const takesOne = !isList || hint!.takesText || hint!.converters.length > 0;
  if (!isIndexed && takesOne && (values.length === 1 || (hint && !isList))) {
    const isJoined = hint?.takesText && values.every((value) => typeof value === 'string');
    const single = toSchemaInput(hint, isJoined ? values.join(',') : values[0], binding, split);
    if (!isList || hint!.takesText || single !== values[0]) return single;
  }
  const items = binding.itemsOf(node, split && hint !== undefined);
  if (items === INVALID) return undefined;
  return items.map((item, index) => {
    const child = hint?.item(index);
    return item === undefined && child?.isObjectOnly ? {} : at(index, child, item);
  });
}

/** A form step adds to what earlier steps gave. */
export function mergeOver(existing: unknown, input: unknown): unknown {
  if (!isPlainObject(existing) || !isPlainObject(input)) return input;
  const changed = Object.entries(input).map(([key, value]): [string, unknown] => [
    key,
    mergeOver(Object.hasOwn(existing, key) ? existing[key] : undefined, value),
  ]);
  return Object.fromEntries([...Object.entries(existing), ...changed]);
}
