import { parse } from 'cookie';
import { percentDecode } from './percent-encoding.js';

export type RawCookies = Readonly<Record<string, string | undefined>>;

// Decoding waits until a cookie is asked for, so that another application's odd cookie fails no request.
const UNDECODED = { decode: (value: string): string => value };

export function parseCookies(header: string | undefined): RawCookies {
  return parse(header ?? '', UNDECODED);
}

export function decodeCookie(name: string, raw: string | undefined): string | undefined {
  if (raw === undefined) return undefined;
  const quoted = raw.length > 1 && raw.startsWith('"') && raw.endsWith('"');
  return percentDecode(quoted ? raw.slice(1, -1) : raw, { source: 'cookie', name });
}
