import { randomUUID } from 'node:crypto';
import { type Place, refusals } from '../errors/faults.js';
import { shorten } from '../errors/request-error.js';
import { exceeded, type Limits } from '../http/limits.js';
import { ALWAYS_EXACT_LENGTH, countDigits, exactNumber } from '../binding/conversion/numbers.js';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
// Takes in every exponent of three digits. Being of one length, it is searched for in strides.
const LONG_EXPONENT = /\d[eE][\d+-]\d\d/g;
const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;
// V8 quotes the text around a fault, which may be a secret.
const EXCERPT = /(, )?(\.\.\.)?".*"(\.\.\.)? is not valid JSON$/s;

type Span = readonly [start: number, end: number];

/** Parses JSON within the limits. An integer that a number cannot hold exactly becomes a bigint. */
export function parseJson(text: string, limits: Limits, place: Place): unknown {
  const bigIntegers = hasDoubtfulNumber(text, limits) ? scan(text, limits, place) : [];
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    // A broken limit is the better reason.
    scan(text, limits, place);
    if (text.slice(0, 4).includes('\0')) throw refusals.unmarkedUtf16(place, 'valid JSON');
    throw refusals.malformed(place, 'valid JSON', reasonFor(text, error as Error));
  }
  if (text.length > 2 * limits.depth && isDeeper(value, limits.depth)) throw exceeded(limits, 'depth', place);
  return bigIntegers.length === 0 ? value : parseWithBigInts(text, bigIntegers);
}

function reasonFor(text: string, error: Error): string {
  if (/^\s*[{[]\s*[“”]/.test(text.slice(0, 100))) return 'it has curly quotes where JSON needs straight ones';
  return shorten(error.message.replace(EXCERPT, ''), 200) || 'it is no JSON value';
}

/** Takes far fewer steps than the text has characters. */
function isDeeper(value: unknown, allowed: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (allowed < 1) return true;
  if (Array.isArray(value)) {
    for (const item of value) if (typeof item === 'object' && isDeeper(item, allowed - 1)) return true;
    return false;
  }
  for (const key in value) {
    const item = (value as Record<string, unknown>)[key];
    if (typeof item === 'object' && isDeeper(item, allowed - 1)) return true;
  }
  return false;
}

/**
 * Only a long number or a long exponent can be inexact, and both are found without reading every character. What is
 * found may still lie in a string.
 */
function hasDoubtfulNumber(text: string, limits: Limits): boolean {
  if (limits.digits <= ALWAYS_EXACT_LENGTH + 2) return true;
  for (let at = 0; (at = findLongMantissa(text, at)) >= 0;) {
    const start = startOfNumber(text, at);
    at = endOfNumber(text, at);
    if (isDoubtful(text, start, at, limits)) return true;
  }
  for (LONG_EXPONENT.lastIndex = 0; LONG_EXPONENT.test(text);) {
    const start = startOfNumber(text, LONG_EXPONENT.lastIndex);
    LONG_EXPONENT.lastIndex = endOfNumber(text, LONG_EXPONENT.lastIndex);
    if (isDoubtful(text, start, LONG_EXPONENT.lastIndex, limits)) return true;
  }
  return false;
}

/** Tries each place from its far end, since a character that does not fit rules out all the places before it. */
function findLongMantissa(text: string, from: number): number {
  for (let start = from; start + ALWAYS_EXACT_LENGTH < text.length;) {
    let at = start + ALWAYS_EXACT_LENGTH;
    while (at >= start && isMantissaCharacter(text.charCodeAt(at))) at--;
    if (at < start) return start;
    start = at + 1;
  }
  return -1;
}

/** Passes over what stands where no number can, as in an id, and over a fraction that stays one. */
function isDoubtful(text: string, start: number, end: number, limits: Limits): boolean {
  if (start > 0 && !':,[ \t\r\n'.includes(text.charAt(start - 1))) return false;
  const value = Number(text.slice(start, end));
  return Number.isInteger(value) || !Number.isFinite(value) || end - start > limits.digits;
}

/** Reads the text itself for the limits, and finds the integers that would be rounded. */
function scan(text: string, limits: Limits, place: Place): Span[] {
  const bigIntegers: Span[] = [];
  const shortNumber = Math.min(ALWAYS_EXACT_LENGTH, limits.digits);
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      while (++at < text.length) {
        const inside = text.charCodeAt(at);
        if (inside === QUOTE) break;
        if (inside === BACKSLASH) at++;
      }
    } else if (code === 0x7b || code === 0x5b) {
      if (++depth > limits.depth) throw exceeded(limits, 'depth', place);
    } else if (code === 0x7d || code === 0x5d) {
      depth--;
    } else if (isMantissaCharacter(code)) {
      const start = at;
      while (at + 1 < text.length && isMantissaCharacter(text.charCodeAt(at + 1))) at++;
      const hasExponent = (text.charCodeAt(at + 1) | 0x20) === 0x65;
      if (at - start < shortNumber && !hasExponent) continue;
      const end = endOfNumber(text, at);
      if (needsBigInt(text.slice(start, end), limits, place)) bigIntegers.push([start, end]);
      at = end - 1;
    }
  }
  return bigIntegers;
}

/** A digit, a minus or a point. */
function isMantissaCharacter(code: number): boolean {
  return code >= 0x2d && code <= 0x39 && code !== 0x2f;
}

function isNumberCharacter(code: number): boolean {
  return isMantissaCharacter(code) || (code | 0x20) === 0x65 || code === 0x2b;
}

function startOfNumber(text: string, within: number): number {
  let start = within;
  while (start > 0 && isNumberCharacter(text.charCodeAt(start - 1))) start--;
  return start;
}

function endOfNumber(text: string, within: number): number {
  let end = within;
  while (end < text.length && isNumberCharacter(text.charCodeAt(end))) end++;
  return end;
}

function needsBigInt(literal: string, limits: Limits, place: Place): boolean {
  if (literal.length > limits.digits && countDigits(literal) > limits.digits) throw exceeded(limits, 'digits', place);
  if (!JSON_NUMBER.test(literal)) return false;
  if (!/[.eE]/.test(literal)) return !Number.isSafeInteger(Number(literal));
  if (exactNumber(literal) !== undefined) return false;
  throw refusals.malformed(place, 'JSON that can be read exactly', `no number can hold ${shorten(literal, 40)}`);
}

/** Node 20's reviver cannot see a number's source, so those integers go through as strings that no client can forge. */
function parseWithBigInts(text: string, spans: readonly Span[]): unknown {
  const mark = randomUUID();
  let marked = '';
  let at = 0;
  for (const [start, end] of spans) {
    marked += `${text.slice(at, start)}"${mark}${text.slice(start, end)}"`;
    at = end;
  }
  return JSON.parse(marked + text.slice(at), (_key, value: unknown) =>
    typeof value === 'string' && value.startsWith(mark) ? BigInt(value.slice(mark.length)) : value,
  );
}
