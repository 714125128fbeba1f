import { tryConvert } from '../conversion/conversion-service.js';
import { Int } from '../conversion/numbers.js';
import type { ScalarShape } from '../shapes/shape.js';
import type { Converter } from '../types.js';
import { dataOf, misfit, type Writer } from './writer.js';

/** Such as an ORM's id for text. */
function fromData(value: unknown, fits: (data: unknown) => boolean, expected: string): unknown {
  const data = dataOf(value);
  if (!fits(data)) throw misfit(expected, value);
  return data;
}

const isText = (value: unknown): boolean => typeof value === 'string';
const isBoolean = (value: unknown): boolean => typeof value === 'boolean';

// A function each, since one closure over a test would be too general for the engine to make quick.
const writeText: Writer = (value) => (isText(value) ? value : fromData(value, isText, 'text'));
const writeBoolean: Writer = (value) => (isBoolean(value) ? value : fromData(value, isBoolean, 'true or false'));
const writeNumber: Writer = (value) =>
  Number.isFinite(value) ? value : fromData(value, Number.isFinite, 'a finite number');
const writeInteger: Writer = (value) =>
  Number.isSafeInteger(value) ? value : fromData(value, Number.isSafeInteger, Int.expected);

/** With no `format`, a value's text is what its `toJSON` or `toString` gives. */
function textOf(converter: Converter, value: unknown): string | undefined {
  try {
    if (converter.format) return converter.format(value);
    const data = dataOf(value);
    const text = String(typeof data === 'object' ? value : data);
    return text.startsWith('[object ') ? undefined : text;
  } catch {
    return undefined;
  }
}

function convertedWriter({ type, converter }: ScalarShape): Writer {
  const expected = converter.format ? converter.expected : `${converter.expected} (its converter has no format)`;
  const read = (text: string | undefined): unknown => (text ? tryConvert(converter, text) : undefined);

  const write = (value: unknown): string | undefined => {
    const isTyped = typeof type !== 'function' || Object(value) instanceof type;
    const text = isTyped ? textOf(converter, value) : undefined;
    // Only a class vouches for what `format` was given. Anything else has to read back.
    const isVouchedFor = typeof type === 'function' && converter.format !== undefined;
    if (text !== undefined && (isVouchedFor || read(text) !== undefined)) return text;
    // It may have been written already, by a `toJSON` or a database driver.
    const data = dataOf(value);
    const written = typeof data === 'string' || Number.isSafeInteger(data) ? String(data) : undefined;
    const meant = read(written);
    return meant !== undefined && textOf(converter, meant) === written ? written : undefined;
  };

  const jsonType = converter.jsonSchema?.type;
  return (value) => {
    const text = value === undefined || value === null ? undefined : write(value);
    if (text === undefined) throw misfit(expected, value);
    if (jsonType === 'number' || jsonType === 'integer') return writeNumber(Number(text));
    return jsonType === 'boolean' ? text === 'true' : text;
  };
}

export function scalarWriter(shape: ScalarShape): Writer {
  const { type, choices, converter, keywords } = shape;
  if (choices) {
    const members = new Set<unknown>(choices);
    const isMember = (value: unknown): boolean => members.has(value);
    return (value) => fromData(value, isMember, converter.expected);
  }
  if (type === String) return writeText;
  if (type === Boolean) return writeBoolean;
  if (type === Int || (type === Number && keywords.type === 'integer')) return writeInteger;
  return type === Number ? writeNumber : convertedWriter(shape);
}
