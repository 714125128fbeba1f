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

function writeField({ name, required, keepsNull, write }: FieldWriter, field: unknown, written: Fields): void {
  const isAbsent = field === undefined || (field === null && !keepsNull) || typeof field === 'function';
  if (!isAbsent) written[name] = write(field);
  else if (required) throw new Misfit(field === null ? 'is null' : 'is missing');
}

/** Makes plain objects. Unlike a literal, a constructor learns how much room they need. */
function plainConstructor(): new () => Fields {
  function Plain(): void {}
  Plain.prototype = Object.prototype;
  return Plain as unknown as new () => Fields;
}

export function objectWriter({ type, fields, rest }: ObjectShape, writerOf: WriterOf): Writer {
  const writers = fields.filter(({ writeOnly }) => !writeOnly).map((field) => fieldWriter(field, writerOf));
  const writeRest = rest && writerOf(rest);
  const declared = new Set(fields.map(({ property }) => property));
  const Written = plainConstructor();

  /** What a `toJSON` leaves out stays out, unless it is required or the object's own class declares it. */
  const leftOut = ({ property, required }: FieldWriter, value: unknown): unknown =>
    required || (type && value instanceof type) ? (value as Fields)[property] : undefined;

  return (value) => {
    const data = dataOf(value);
    if (!hasFields(data)) throw misfit('an object', value);
    const written = new Written();
    let index = 0;
    try {
      // Properties mostly come in the order declared, and reading them as they come spares a look-up for each.
      for (const key in data) {
        const writer = writers[index];
        if (writer === undefined) break;
        if (key !== writer.property) continue;
        const field = data[key];
        if (field === undefined) break;
        writeField(writer, field, written);
        index++;
      }
      for (; index < writers.length; index++) {
        const writer = writers[index]!;
        const field = data[writer.property];
        writeField(writer, field === undefined && data !== value ? leftOut(writer, value) : field, written);
      }
    } catch (thrown) {
      throw Misfit.within(`.${writers[index]?.property ?? ''}`, thrown);
    }
    if (!writeRest) return written;
    const others = Object.entries(data).filter(([key]) => !declared.has(key));
    return { ...written, ...writeEntries(others, writeRest) };
  };
}
