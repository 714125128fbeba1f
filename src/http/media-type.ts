import { parse } from 'content-type';

export const JSON_TYPE = 'application/json';
export const FORM_TYPE = 'application/x-www-form-urlencoded';
export const MULTIPART_TYPE = 'multipart/form-data';
export const BYTES_TYPE = 'application/octet-stream';
// Written out, since Node checks and sends a literal faster than a joined string.
export const JSON_IN_UTF_8 = 'application/json; charset=utf-8';
export const TEXT_IN_UTF_8 = 'text/plain; charset=utf-8';

export interface MediaType {
  /** In lower case and without parameters; empty where none was sent. */
  readonly type: string;
  readonly parameters: Readonly<Record<string, string | undefined>>;
}

const NONE: MediaType = Object.freeze({ type: '', parameters: Object.freeze({}) });
const PLAIN_JSON: MediaType = Object.freeze({ ...NONE, type: JSON_TYPE });
const PLAIN_FORM: MediaType = Object.freeze({ ...NONE, type: FORM_TYPE });

export function parseMediaType(header: string | undefined): MediaType {
  if (!header) return NONE;
  if (header === JSON_TYPE) return PLAIN_JSON;
  return header === FORM_TYPE ? PLAIN_FORM : parse(header);
}

/** Whether a range such as `text/*` or `application/*+json` takes in a type. */
export function includesType(range: string, type: string): boolean {
  if (range === type || range === '*/*') return true;
  const star = range.indexOf('*');
  return star >= 0 && type.startsWith(range.slice(0, star)) && type.endsWith(range.slice(star + 1));
}

export function includedIn(ranges: readonly string[], type: string): boolean {
  for (const range of ranges) if (includesType(range, type)) return true;
  return false;
}
