import { isDeepStrictEqual } from 'node:util';
import { ExpressionError } from './tokens.js';

export function describe(value: unknown): string {
  if (value === null) return 'null';
  return Array.isArray(value) ? 'a list' : typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

export function asBoolean(value: unknown): boolean {
  if (typeof value !== 'boolean') throw new ExpressionError(`expected true or false, found ${describe(value)}`);
  return value;
}

export function asNumber(value: unknown): number {
  if (typeof value === 'bigint' && Number.isSafeInteger(Number(value))) return Number(value);
  if (typeof value !== 'number') throw new ExpressionError(`expected a number, found ${describe(value)}`);
  return value;
}

export function asString(value: unknown): string {
  if (typeof value !== 'string') throw new ExpressionError(`expected text, found ${describe(value)}`);
  return value;
}

export function toText(value: unknown): string {
  if (value instanceof Date) return value.toISOString();
  if (Array.isArray(value)) return value.map(toText).join(',');
  const { toString } = Object(value) as { toString?: unknown };
  const hasText = value === null || (typeof toString === 'function' && toString !== Object.prototype.toString);
  if (!hasText) throw new ExpressionError(`${describe(value)} cannot be made into text`);
  return String(value);
}

export function equal(left: unknown, right: unknown): boolean {
  if (typeof left === 'bigint' || typeof right === 'bigint') {
    return typeof left !== 'string' && typeof right !== 'string' && toText(left) === toText(right);
  }
  return left === right || isDeepStrictEqual(left, right);
}

export function toPattern(source: unknown, flags: string, whole = false): RegExp {
  // Java writes its case flag inside the pattern.
  const [, ignoreCase, body] = /^(\(\?i\))?(.*)$/s.exec(asString(source))!;
  try {
    return new RegExp(whole ? `^(?:${body})$` : body!, ignoreCase ? `${flags}i` : flags);
  } catch {
    throw new ExpressionError(`'${body}' is not a regular expression`);
  }
}

function compare(left: unknown, right: unknown): number {
  if (typeof left === 'string' && typeof right === 'string') return left < right ? -1 : Number(left > right);
  if (left instanceof Date && right instanceof Date) return left.getTime() - right.getTime();
  return asNumber(left) - asNumber(right);
}

const ARITHMETIC: Readonly<Record<string, (left: number, right: number) => number>> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
  '%': (left, right) => left % right,
  '^': (left, right) => left ** right,
};

function calculate(operator: string, left: number, right: number, real: boolean): number {
  const result = ARITHMETIC[operator]!(left, right);
  if (!Number.isFinite(result)) throw new ExpressionError(`${left} ${operator} ${right} has no finite value`);
  if (real || !Number.isInteger(left) || !Number.isInteger(right)) return result;
  // Adding zero turns -0 into 0.
  const whole = Math.trunc(result) + 0;
  if (!Number.isSafeInteger(whole)) throw new ExpressionError(`${left} ${operator} ${right} is too large`);
  return whole;
}

/** Applies an operator that needs both sides. Two integers give an integer, unless one was written as `real`. */
export function applyBinary(operator: string, left: unknown, right: unknown, real: boolean): unknown {
  switch (operator) {
    case '==':
      return equal(left, right);
    case '!=':
      return !equal(left, right);
    case '<':
      return compare(left, right) < 0;
    case '<=':
      return compare(left, right) <= 0;
    case '>':
      return compare(left, right) > 0;
    case '>=':
      return compare(left, right) >= 0;
    case 'matches':
      return toPattern(right, '', true).test(asString(left));
    case 'between':
      if (!Array.isArray(right) || right.length !== 2) throw new ExpressionError('between takes a list of two');
      return compare(left, right[0]) >= 0 && compare(left, right[1]) <= 0;
    default:
      if (operator === '+' && (typeof left === 'string' || typeof right === 'string'))
        return toText(left) + toText(right);
      return calculate(operator, asNumber(left), asNumber(right), real);
  }
}
