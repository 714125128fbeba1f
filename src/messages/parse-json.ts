import { randomUUID } from 'node:crypto';
import { type Place, refusals } from '../errors/faults.js';
import { shorten } from '../errors/request-error.js';
import { exceeded, type Limits } from '../http/limits.js';
import { ALWAYS_EXACT_LENGTH, countDigits, exactNumber } from '../binding/conversion/numbers.js';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const NUMBER_END = /[^\d.eE+-]|$/g;
// Takes in every exponent of three digits. Being of one length, it is searched for in strides.
const LONG_EXPONENT = /\d[eE][\d+-]\d\d/;
const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;

/** Parses JSON within the limits. An integer that a number cannot hold exactly becomes a bigint. */
export function parseJson(text: string, limits: Limits, place: Place): unknown {
  const bigIntegers = isPlainlyHarmless(text, limits) ? [] : scan(text, limits, place);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    if (text.slice(0, 4).includes('\0')) throw refusals.unmarkedUtf16(place, 'valid JSON');
    throw refusals.malformed(place, 'valid JSON', reasonFor(text, error as Error));
  }
  return bigIntegers.length === 0 ? value : parseWithBigInts(text, bigIntegers);
}

function reasonFor(text: string, error: Error): string {
  if (/^\s*[{[]\s*[“”]/.test(text.slice(0, 100))) return 'it has curly quotes where JSON needs straight ones';
  return shorten(error.message, 200);
}

/** Most bodies have too few brackets to be too deep and no number that could be inexact, which is quicker to see. */
function isPlainlyHarmless(text: string, limits: Limits): boolean {
  const { depth, digits } = limits;
  if (countUpTo(text, '{', depth + 1) + countUpTo(text, '[', depth + 1) > depth) return false;
  return digits > ALWAYS_EXACT_LENGTH + 2 && !hasLongMantissa(text) && !LONG_EXPONENT.test(text);
}

function countUpTo(text: string, character: string, most: number): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0 && count < most; at = text.indexOf(character, at + 1)) count++;
  return count;
}

/** A run that is too long must cover one of every so many characters, so only those are looked at first. */
function hasLongMantissa(text: string): boolean {
  for (let at = ALWAYS_EXACT_LENGTH; at < text.length; at += ALWAYS_EXACT_LENGTH + 1) {
    if (!isPlainNumberCharacter(text.charCodeAt(at))) continue;
    let start = at;
    while (start > 0 && isPlainNumberCharacter(text.charCodeAt(start - 1))) start--;
    while (at < text.length && isPlainNumberCharacter(text.charCodeAt(at))) at++;
    if (at - start > ALWAYS_EXACT_LENGTH) return true;
  }
  return false;
}

/** Checks depth and numbers before anything is built, and finds the integers that would be rounded. */
function scan(text: string, limits: Limits, place: Place): [start: number, end: number][] {
  const bigIntegers: [number, number][] = [];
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
    } else if (isPlainNumberCharacter(code)) {
      const start = at;
      while (at + 1 < text.length && isPlainNumberCharacter(text.charCodeAt(at + 1))) at++;
      const hasExponent = (text.charCodeAt(at + 1) | 0x20) === 0x65;
      if (at - start < shortNumber && !hasExponent) continue;
      NUMBER_END.lastIndex = at;
      const end = NUMBER_END.exec(text)!.index;
      if (needsBigInt(text.slice(start, end), limits, place)) bigIntegers.push([start, end]);
      at = end - 1;
    }
  }
  return bigIntegers;
}

/** A digit, a minus or a point. */
function isPlainNumberCharacter(code: number): boolean {
  return code >= 0x2d && code <= 0x39 && code !== 0x2f;
}

function needsBigInt(literal: string, limits: Limits, place: Place): boolean {
  if (countDigits(literal) > limits.digits) throw exceeded(limits, 'digits', place);
  if (!JSON_NUMBER.test(literal)) return false;
  if (!/[.eE]/.test(literal)) return !Number.isSafeInteger(Number(literal));
  if (exactNumber(literal) !== undefined) return false;
  throw refusals.malformed(place, 'JSON that can be read exactly', `no number can hold ${shorten(literal, 40)}`);
}

/** Node 20's reviver cannot see a number's source, so those integers go through as strings that no client can forge. */
function parseWithBigInts(text: string, spans: readonly [number, number][]): unknown {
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
