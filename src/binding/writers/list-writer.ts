import { type ListShape, type TupleShape, unwrapped } from '../shapes/shape.js';
import { dataOf, Misfit, misfit, type Writer, type WriterOf } from './writer.js';

function itemsOf(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  const data = value instanceof Set ? [...value] : dataOf(value);
  if (!Array.isArray(data)) throw misfit('a list', value);
  return data;
}

export function listWriter({ element }: ListShape, writerOf: WriterOf): Writer {
  const write = writerOf(element);
  return (value) => {
    const written = [...itemsOf(value)];
    let index = 0;
    try {
      for (; index < written.length; index++) written[index] = write(written[index]);
    } catch (thrown) {
      throw Misfit.within(`[${index}]`, thrown);
    }
    return written;
  };
}

/** Items beyond the declared ones are left out, as undeclared fields are. */
export function tupleWriter({ items, rest }: TupleShape, writerOf: WriterOf): Writer {
  const writers = items.map(writerOf);
  const writeRest = rest && writerOf(rest);
  const shortest = items.findLastIndex((item) => !unwrapped(item).optional) + 1;
  return (value) => {
    const given = itemsOf(value);
    const present = given.findLastIndex((item) => item !== undefined) + 1;
    const length = Math.max(shortest, writeRest ? present : Math.min(present, writers.length));
    return Array.from({ length }, (_, index) => {
      try {
        return (writers[index] ?? writeRest!)(given[index]);
      } catch (thrown) {
        throw Misfit.within(`[${index}]`, thrown);
      }
    });
  };
}
