import { type Binding, INVALID } from './binding.js';
import { tryConvert } from './conversion/conversion-service.js';
import { BIGINT, countDigits, Int, NUMBER } from './conversion/numbers.js';
import { BOOLEAN } from './conversion/scalars.js';
import { FormNode } from './form-node.js';
import type { ScalarShape } from './shape.js';

/** Repeated values for a string are joined; for any other single value the first counts. */
export function singleText(shape: ScalarShape, values: readonly string[]): string {
  return shape.isText && values.length > 1 ? values.join(',') : values[0]!;
}

function bindText(shape: ScalarShape, sent: string, binding: Binding): unknown {
  const text = shape.isText ? sent : sent.trim();
  if (text === '' && !shape.isText) return undefined;
  const { digits } = binding.limits;
  if (shape.isNumeric && text.length > digits && countDigits(text) > digits) throw binding.exceeded('digits');
  const value = tryConvert(shape.converter, text);
  return value === undefined ? binding.invalid(shape.converter.expected, sent) : value;
}

function bindNumber(shape: ScalarShape, value: number, binding: Binding): unknown {
  const { converter } = shape;
  if (converter === NUMBER && Number.isFinite(value)) return value;
  if (Number.isSafeInteger(value)) return converter === Int ? value + 0 : bindText(shape, String(value), binding);
  // The digits as written are gone (1.10 is 1.1 by now), so these cannot take what is left for them.
  if (shape.isText || converter === BIGINT) return binding.invalid(converter.expected, value);
  return bindText(shape, String(value), binding);
}

/** Gives the value, undefined where it is absent, or INVALID. JSON scalars convert as their text would. */
export function bindScalar(shape: ScalarShape, input: unknown, binding: Binding): unknown {
  switch (typeof input) {
    case 'string':
      return bindText(shape, input, binding);
    case 'number':
      return bindNumber(shape, input, binding);
    case 'boolean':
    case 'bigint':
      return shape.converter === BOOLEAN && typeof input === 'boolean'
        ? input
        : bindText(shape, String(input), binding);
  }
  if (input instanceof FormNode) {
    const values = input.values();
    if (values.length > 0 && values.every((value) => typeof value === 'string')) {
      return bindText(shape, singleText(shape, values), binding);
    }
  } else if (typeof shape.type === 'function' && input instanceof shape.type) {
    return input;
  }
  binding.invalid(shape.converter.expected);
  return INVALID;
}
