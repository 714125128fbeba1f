import { percentDecode } from './url/percent-encoding.js';

const SPACE = 0x20;
const TAB = 0x09;

/**
 * The first cookie of a name, as it was sent. Only the one asked for is looked at, which is quick, and means that
 * another application's odd cookie fails no request.
 */
export function findCookie(header: string | undefined, name: string): string | undefined {
  if (header === undefined) return undefined;
  for (let start = 0, end = 0; start < header.length; start = end + 1) {
    end = header.indexOf(';', start);
    if (end < 0) end = header.length;
    start = skipBlanks(header, start);
    if (!header.startsWith(name, start)) continue;
    const equals = skipBlanks(header, start + name.length);
    if (equals >= end || header[equals] !== '=') continue;
    while (isBlank(header, end - 1)) end--;
    return header.slice(skipBlanks(header, equals + 1), end);
  }
  return undefined;
}

function isBlank(text: string, at: number): boolean {
  const code = text.charCodeAt(at);
  return code === SPACE || code === TAB;
}

function skipBlanks(text: string, start: number): number {
  let at = start;
  while (at < text.length && isBlank(text, at)) at++;
  return at;
}

export function decodeCookie(name: string, raw: string | undefined): string | undefined {
  if (raw === undefined) return undefined;
  const quoted = raw.length > 1 && raw[0] === '"' && raw.endsWith('"');
  return percentDecode(quoted ? raw.slice(1, -1) : raw, { source: 'cookie', name });
}
