import type { MapShape } from '../shapes/shape.js';
import { dataOf, type Fields, hasFields, Misfit, misfit, type Writer, type WriterOf } from './writer.js';

export function writeEntries(entries: readonly (readonly [unknown, unknown])[], write: Writer): Fields {
  const present = entries.filter(([, item]) => item !== undefined);
  try {
    return Object.fromEntries(present.map(([key, item]) => [String(key), write(item)]));
  } catch (thrown) {
    // A key is data.
    throw Misfit.within('[*]', thrown);
  }
}

function entriesOf(value: unknown): [unknown, unknown][] {
  if (value instanceof Map) return [...value];
  const data = dataOf(value);
  if (!hasFields(data)) throw misfit('a Map or an object', value);
  return Object.entries(data);
}

export function mapWriter({ element, keywords }: MapShape, writerOf: WriterOf): Writer {
  const write = writerOf(element);
  const keys = (keywords.propertyNames as { enum?: string[] } | undefined)?.enum;
  return (value) => {
    const entries = entriesOf(value);
    return writeEntries(keys ? entries.filter(([key]) => keys.includes(String(key))) : entries, write);
  };
}
