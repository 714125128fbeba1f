import { type FieldShape, type ObjectShape, unwrapped } from '../shapes/shape.js';
import { type CopiedField, fieldCopier } from '../field-copier.js';
import { writeEntries } from './map-writer.js';
import { dataOf, type Fields, hasFields, Misfit, misfit, type Writer, type WriterOf } from './writer.js';

function writtenField(
  { name, property, required, shape }: FieldShape,
  type: ObjectShape['type'],
  writerOf: WriterOf,
): CopiedField<unknown> {
  const { nullable, core } = unwrapped(shape);
  // Otherwise null counts as absent, as it does in a request.
  const keepsNull = nullable || core.kind === 'any';
  const write = writerOf(shape);

  /** What a `toJSON` leaves out stays out, unless it is required or the object's own class declares it. */
  const leftOut = (value: unknown): unknown =>
    required || (type && value instanceof type) ? (value as Fields)[property] : undefined;

  const convert: CopiedField<unknown>['convert'] = (given, _had, data, value) => {
    const field = given === undefined && data !== value ? leftOut(value) : given;
    const isAbsent = field === undefined || (field === null && !keepsNull) || typeof field === 'function';
    try {
      if (!isAbsent) return write(field);
      if (required) throw new Misfit(field === null ? 'is null' : 'is missing');
      return undefined;
    } catch (thrown) {
      throw Misfit.within(`.${property}`, thrown);
    }
  };
  return { from: property, to: name, convert };
}

export function objectWriter({ type, fields, rest }: ObjectShape, writerOf: WriterOf): Writer {
  const copy = fieldCopier(
    fields.filter(({ writeOnly }) => !writeOnly).map((field) => writtenField(field, type, writerOf)),
  );
  const writeRest = rest && writerOf(rest);
  const declared = new Set(fields.map(({ property }) => property));

  return (value) => {
    const data = dataOf(value);
    if (!hasFields(data)) throw misfit('an object', value);
    if (!writeRest) return copy(data, {}, value);
    const others = Object.entries(data).filter(([key]) => !declared.has(key));
    return { ...copy(data, {}, value), ...writeEntries(others, writeRest) };
  };
}
