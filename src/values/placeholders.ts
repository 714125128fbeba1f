import { DeclarationError, misdeclared } from '../errors/declaration-error.js';
import type { PropertySource, PropertyValue } from './properties.js';

const OPEN = '${';

/** Replaces each `${key}` or `${key:default}`. A text that is one placeholder for a list gives that list. */
export function resolvePlaceholders(text: string, properties: PropertySource, trail: string[] = []): PropertyValue {
  let result = '';
  let at = 0;
  for (let open = text.indexOf(OPEN); open >= 0; open = text.indexOf(OPEN, at)) {
    if (text[open - 1] === '\\') {
      result += text.slice(at, open - 1) + OPEN;
      at = open + OPEN.length;
      continue;
    }
    const { colon, close } = measure(text, open);
    const key = keyOf(text.slice(open + OPEN.length, colon ?? close), properties, trail);
    const value =
      colon === undefined
        ? required(key, properties, trail)
        : withDefault(key, text.slice(colon + 1, close), properties, trail);
    if (open === 0 && close === text.length - 1) return value;
    result += text.slice(at, open) + String(value);
    at = close + 1;
  }
  return result + text.slice(at);
}

/** Finds the placeholder's end, and the first colon that is neither escaped nor inside nested braces. */
function measure(text: string, open: number): { colon: number | undefined; close: number } {
  let colon: number | undefined;
  let depth = 0;
  for (let at = open + OPEN.length; at < text.length; at++) {
    if (text[at] === '{') depth++;
    else if (text[at] === ':' && depth === 0 && text[at - 1] !== '\\') colon ??= at;
    else if (text[at] === '}' && depth-- === 0) return { colon, close: at };
  }
  throw misdeclared(`The placeholder in '${text}' is never closed`, 'Add the }, or write \\${ for the text itself');
}

function keyOf(text: string, properties: PropertySource, trail: string[]): string {
  return String(resolvePlaceholders(text, properties, trail))
    .replaceAll('\\:', ':')
    .trim();
}

function required(key: string, properties: PropertySource, trail: string[]): PropertyValue {
  const value = lookUp(key, properties, trail);
  if (value !== undefined) return value;
  const example = `\${${key.replaceAll(':', '\\:')}:value}`;
  throw misdeclared(`There is no property '${key}'`, `Define it, or give a default as in ${example}`);
}

/** The colon may also be part of a key, as in `${urn://a}`. Where there is such a property, it is the one meant. */
function withDefault(key: string, fallback: string, properties: PropertySource, trail: string[]): PropertyValue {
  let rest: PropertyValue;
  try {
    rest = resolvePlaceholders(fallback, properties, trail);
  } catch (error) {
    // A default that cannot be resolved is no fault while it is not needed.
    const value = error instanceof DeclarationError ? lookUp(key, properties, trail) : undefined;
    if (value === undefined) throw error;
    return value;
  }
  const whole = `${key}:${String(rest).replaceAll('\\:', ':').trimEnd()}`;
  return lookUp(whole, properties, trail) ?? lookUp(key, properties, trail) ?? rest;
}

function lookUp(key: string, properties: PropertySource, trail: string[]): PropertyValue | undefined {
  if (trail.includes(key)) {
    throw misdeclared(`Properties refer to each other: ${[...trail, key].join(' -> ')}`, 'Give one of them a value');
  }
  const value = properties.get(key);
  const resolve = (text: string): PropertyValue => resolvePlaceholders(text, properties, [...trail, key]);
  return typeof value === 'string' ? resolve(value) : value?.flatMap(resolve);
}
