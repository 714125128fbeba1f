import { writerOf } from '../binding/writers/writer-of.js';
import type { ScalarShape, Shape } from '../binding/shapes/shape.js';
import type { JsonSchema } from '../binding/types.js';

/** `returned` is a value as `JSON.stringify` writes it, which is what a mapping's `returns` describes. */
export type Direction = 'input' | 'output' | 'returned';

const WRITTEN_AS_READ: readonly unknown[] = [String, Number, Boolean, BigInt, Intl.Locale];

const SAMPLES = new Map<unknown, string>([
  ['email', 'user@example.com'],
  ['uuid', '0b7e1f0e-52f1-4f0c-9d55-0d2f1f6d9a11'],
  ['date', '2030-12-31'],
  ['date-time', '2030-12-31T23:59:58Z'],
  ['duration', 'P1D'],
  ['ipv4', '192.0.2.1'],
  ['ipv6', '2001:db8::1'],
]);

/** Given a format and a pattern, Swagger UI makes up a text from the pattern, which can run to a thousand characters. */
function examplesOf({ keywords, expressions = [] }: ScalarShape): JsonSchema {
  const { format, pattern, example, minLength = 0, maxLength = Infinity } = keywords;
  const sample = pattern === undefined || example !== undefined ? undefined : SAMPLES.get(format);
  if (sample === undefined || sample.length < Number(minLength) || sample.length > Number(maxLength)) return {};
  return expressions.every((expression) => sample.search(expression) >= 0) ? { examples: [sample] } : {};
}

/** A value as it is sent. Undefined for one that does not fit the shape, as a default for a transform's result may not. */
export function wireValue(shape: Shape, value: unknown): unknown {
  try {
    return value === undefined ? undefined : writerOf(shape)(value);
  } catch {
    return undefined;
  }
}

/** Generators make better types of an enum that has one. */
function typeOfChoices(choices: readonly unknown[]): JsonSchema {
  const [type, ...others] = new Set(choices.map((choice) => typeof choice));
  return others.length > 0 ? {} : { type: choices.every(Number.isInteger) ? 'integer' : type };
}

/** Nothing formats such a value, so it is whatever its class makes of it. */
function returnedSchema({ type, pattern }: ScalarShape): JsonSchema | undefined {
  if (typeof type !== 'function' || WRITTEN_AS_READ.includes(type)) return undefined;
  if (!('toJSON' in type.prototype)) return {};
  return pattern === undefined ? undefined : { type: 'string', ...(type === Date && { format: 'date-time' }) };
}

export function scalarSchema(shape: ScalarShape, direction: Direction): JsonSchema {
  const { type, converter, choices, pattern } = shape;
  const returned = direction === 'returned' ? returnedSchema(shape) : undefined;
  if (returned) return returned;
  const schema = converter.jsonSchema ?? { type: 'string' };
  if (choices) return { ...typeOfChoices(choices), ...schema };
  if (type === BigInt && direction !== 'input') return { ...schema, type: 'string' };
  if (type !== Date || pattern === undefined) return { ...schema, ...examplesOf(shape) };
  return { ...schema, examples: [wireValue(shape, new Date('2030-12-31T23:59:58Z'))] };
}
