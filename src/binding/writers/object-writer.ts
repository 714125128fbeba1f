import { type FieldShape, type ObjectShape, unwrapped } from '../shapes/shape.js';
import { writeEntries } from './map-writer.js';
import { dataOf, type Fields, hasFields, Misfit, misfit, type Writer, type WriterOf } from './writer.js';

interface FieldWriter {
  readonly name: string;
  readonly property: string;
  readonly required: boolean;
  /** Otherwise null counts as absent, as it does in a request. */
  readonly keepsNull: boolean;
  readonly write: Writer;
}

function fieldWriter({ name, property, required, shape }: FieldShape, writerOf: WriterOf): FieldWriter {
  const { nullable, core } = unwrapped(shape);
  return { name, property, required, keepsNull: nullable || core.kind === 'any', write: writerOf(shape) };
}

export function objectWriter({ type, fields, rest }: ObjectShape, writerOf: WriterOf): Writer {
  const writers = fields.filter(({ writeOnly }) => !writeOnly).map((field) => fieldWriter(field, writerOf));
  const writeRest = rest && writerOf(rest);
  const declared = new Set(fields.map(({ property }) => property));

  return (value) => {
    const data = dataOf(value);
    if (!hasFields(data)) throw misfit('an object', value);
    const written: Fields = {};
    let index = 0;
    try {
      for (; index < writers.length; index++) {
        const { name, property, required, keepsNull, write } = writers[index]!;
        let field = data[property];
        // What a `toJSON` leaves out stays out, unless it is required or the object's own class declares it.
        if (field === undefined && data !== value && (required || (type && value instanceof type))) {
          field = (value as Fields)[property];
        }
        const isAbsent = field === undefined || (field === null && !keepsNull) || typeof field === 'function';
        if (!isAbsent) written[name] = write(field);
        else if (required) throw new Misfit(field === null ? 'is null' : 'is missing');
      }
    } catch (thrown) {
      throw Misfit.within(`.${writers[index]!.property}`, thrown);
    }
    if (!writeRest) return written;
    const others = Object.entries(data).filter(([key]) => !declared.has(key));
    return { ...written, ...writeEntries(others, writeRest) };
  };
}
