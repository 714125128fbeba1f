import { TimeZone } from '../../request/request-types.js';
import type { Converter, Literal } from '../types.js';

const BOOLEANS = new Map([
  ...['true', 'on', 'yes', '1'].map((word) => [word, true] as const),
  ...['false', 'off', 'no', '0'].map((word) => [word, false] as const),
]);
const LONGEST_NAME = 100;
const CHOICES_NAMED = 20;

export const STRING: Converter<string> = { type: String, expected: 'text', format: String, convert: (text) => text };

export const BOOLEAN: Converter<boolean> = {
  type: Boolean,
  expected: 'true or false',
  jsonSchema: { type: 'boolean' },
  format: String,
  convert: (text) => text === 'true' || (text !== 'false' && BOOLEANS.get(text.toLowerCase())),
};

/** A UUID written in full. It arrives as a string in lower case. */
export const UUID: Converter<string> = {
  name: 'UUID',
  expected: 'a UUID',
  jsonSchema: { type: 'string', format: 'uuid' },
  format: String,
  convert: (text) => (/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text) ? text.toLowerCase() : undefined),
};

export const ABSOLUTE_URL: Converter<URL> = {
  type: URL,
  expected: 'an absolute URL',
  jsonSchema: { type: 'string', format: 'uri' },
  format: String,
  // The URL parser would drop tabs and line breaks without a word.
  convert: (text) => (/\p{Cc}/u.test(text) ? undefined : new URL(text)),
};

export const LOCALE: Converter<Intl.Locale> = {
  type: Intl.Locale,
  expected: 'a language tag such as en-US',
  format: String,
  convert: (text) => (text.length > LONGEST_NAME ? undefined : new Intl.Locale(text.replaceAll('_', '-'))),
};

export const TIME_ZONE: Converter<TimeZone> = {
  type: TimeZone,
  expected: 'a time zone such as Europe/Oslo or +05:30',
  format: String,
  // An unescaped + arrives as a space, which has been trimmed.
  convert: (text) => (text.length > LONGEST_NAME ? undefined : new TimeZone(/^\d/.test(text) ? `+${text}` : text)),
};

/** Reads a member by its value or its name, and in another letter case where only one member fits. */
export function choiceConverter(members: readonly (readonly [name: string, value: Literal])[]): Converter<Literal> {
  const spellings = [...members, ...members.map(([, value]) => [String(value), value] as const)];
  const exact = new Map(spellings);
  const anyCase = new Map<string, Literal | undefined>();
  for (const [text, value] of spellings) {
    const key = text.toLowerCase();
    anyCase.set(key, anyCase.has(key) && anyCase.get(key) !== value ? undefined : value);
  }
  const labels = members.map(([name, value]) => (typeof value === 'string' ? value : name));
  return {
    expected: `one of ${labels.slice(0, CHOICES_NAMED).join(', ')}${labels.length > CHOICES_NAMED ? ', …' : ''}`,
    jsonSchema: { enum: [...new Set(members.map(([, value]) => value))] },
    format: String,
    convert: (text) => exact.get(text) ?? anyCase.get(text.toLowerCase()),
  };
}

/** A numeric enum also maps its numbers back to names; those entries are not members. */
export function enumMembers(type: Record<string, string | number>): [string, string | number][] {
  return Object.entries(type).filter(([name, value]) => typeof value === 'number' || type[value] !== Number(name));
}
