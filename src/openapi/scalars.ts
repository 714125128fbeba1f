import { writerOf } from '../binding/writers/writer-of.js';
import type { ScalarShape, Shape } from '../binding/shapes/shape.js';
import type { JsonSchema } from '../binding/types.js';

/** `returned` is a value as `JSON.stringify` writes it, which is what a mapping's `returns` describes. */
export type Direction = 'input' | 'output' | 'returned';

const WRITTEN_AS_READ: readonly unknown[] = [String, Number, Boolean, BigInt, Intl.Locale];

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
  if (type !== Date || pattern === undefined) return schema;
  return { ...schema, examples: [wireValue(shape, new Date('2030-12-31T23:59:58Z'))] };
}
