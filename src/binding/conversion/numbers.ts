import type { Converter } from '../types.js';

const INTEGER = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const ZERO = 0x30;
const POINT = 0x2e;
// Up to this many characters, with no exponent, a double keeps every digit.
export const ALWAYS_EXACT_LENGTH = 15;

/**
 * The number that a decimal literal stands for, unless the nearest double would be another thing altogether:
 * infinite, zero, another integer, or whole where the literal is not.
 */
export function exactNumber(literal: string): number | undefined {
  const value = Number(literal);
  if (!Number.isFinite(value)) return undefined;
  if (!Number.isInteger(value) || (literal.length <= ALWAYS_EXACT_LENGTH && value !== 0)) return value;
  const sent = significantDigits(literal);
  const fits = sent === significantDigits(String(value)) || sent === significantDigits(String(BigInt(value)));
  return fits ? value : undefined;
}

function significantDigits(literal: string): string {
  const digits = literal.split(/e/i, 1)[0]!.replace(/\D/g, '');
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return end === 0 ? '' : digits.slice(digits.search(/[1-9]/), end);
}

export function countDigits(text: string): number {
  return text.replace(/\D/g, '').length;
}

/**
 * Reads the usual few digits, and a point if `mayHavePoint`, faster than a regular expression and `Number` do. Both
 * sides of the division are exact, so it rounds as `Number` does.
 */
function shortNumber(text: string, mayHavePoint: boolean): number | undefined {
  if (text.length > 9 || text === '') return undefined;
  let value = 0;
  let scale = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= ZERO && code <= ZERO + 9) {
      value = value * 10 + (code - ZERO);
      scale *= 10;
    } else if (code === POINT && mayHavePoint && scale === 0 && at > 0) {
      scale = 1;
    } else {
      return undefined;
    }
  }
  return scale === 0 ? value : value / scale;
}

/** An integer that a number holds exactly. */
export const Int: Converter<number> = {
  name: 'Int',
  expected: 'an integer within ±9007199254740991',
  jsonSchema: { type: 'integer' },
  format: String,
  convert(text) {
    const value = shortNumber(text, false) ?? (INTEGER.test(text) ? Number(text) : NaN);
    // Adding zero turns -0 into 0.
    return Number.isSafeInteger(value) ? value + 0 : undefined;
  },
};

export const NUMBER: Converter<number> = {
  type: Number,
  expected: 'a decimal number that fits a double',
  jsonSchema: { type: 'number' },
  format: String,
  convert: (text) => shortNumber(text, true) ?? (DECIMAL.test(text) ? exactNumber(text) : undefined),
};

export const BIGINT: Converter<bigint> = {
  type: BigInt,
  expected: 'an integer',
  jsonSchema: { type: ['integer', 'string'], pattern: INTEGER.source },
  format: String,
  convert: (text) => (INTEGER.test(text) ? BigInt(text) : undefined),
};
