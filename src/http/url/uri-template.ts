import { misdeclared } from '../../errors/declaration-error.js';
import { faults } from '../../errors/faults.js';
import { RequestError } from '../../errors/request-error.js';
import { encodeComponent, encodeIllegal } from './percent-encoding.js';

/** A value for a URI variable or a query parameter. A Date is written in ISO form. */
export type UriValue = string | number | bigint | boolean | { toString(): string };

const VARIABLE = /\{([A-Za-z_$][\w$-]*)\}/;
const ORIGIN = /^(?:[^/?#]*:)?\/\/[^/?#]*|^[^/?#]*:/;

export function uriText(value: UriValue): string {
  return value instanceof Date ? value.toISOString() : value.toString();
}

function unfit(name: string | undefined, value?: string): RequestError {
  return new RequestError(faults.invalid({ source: 'URI variable', name }, 'usable as a path segment', value));
}

/** A client resolves `.` and `..` even when they are escaped, so they cannot be sent as data. */
export function encodeSegment(value: UriValue, name?: string): string {
  const text = uriText(value);
  if (text === '.' || text === '..') throw unfit(name, text);
  return encodeComponent(text);
}

/** Fills in `{name}` so that a value can change neither the host nor the structure of the URI. */
export function expandTemplate(template: string, valueOf: (name: string) => UriValue | null | undefined): string {
  if (VARIABLE.test(ORIGIN.exec(template)?.[0] ?? '')) {
    throw misdeclared(`The URI ${template} has a variable in its scheme or host`, 'Use variables after the host only');
  }
  let uri = '';
  template.split(VARIABLE).forEach((piece, index) => {
    if (index % 2 === 0) return void (uri += encodeIllegal(piece));
    const value = valueOf(piece);
    if (value === undefined || value === null) {
      throw misdeclared(`The URI ${template} has no value for {${piece}}`, 'Give it one');
    }
    uri += /[?#]/.test(uri) ? encodeComponent(uriText(value)) : encodeSegment(value, piece);
  });
  // An empty first variable would make a host of the segment after it.
  if (ORIGIN.test(uri) && !ORIGIN.test(template)) throw unfit(VARIABLE.exec(template)?.[1]);
  return uri;
}

/** `name=value` for each value, encoded. Null and undefined give none. */
export function queryPairs(name: string, values: readonly (UriValue | null | undefined)[]): string[] {
  return values
    .flat()
    .filter((value) => value !== undefined && value !== null)
    .map((value) => `${encodeComponent(name)}=${encodeComponent(uriText(value))}`);
}

export function appendQuery(uri: string, pairs: readonly string[]): string {
  if (pairs.length === 0) return uri;
  const end = uri.includes('#') ? uri.indexOf('#') : uri.length;
  const head = uri.slice(0, end);
  return `${head}${head.includes('?') ? '&' : '?'}${pairs.join('&')}${uri.slice(end)}`;
}
