import { isUtf8 } from 'node:buffer';
import { type Place, refusals } from '../errors/faults.js';
import onDemand from '../on-demand.cjs';

export const UTF_8 = 'utf-8';

// UTF-32LE begins like UTF-16LE, so it is tried first.
const BYTE_ORDER_MARKS = [
  { charset: UTF_8, mark: Buffer.from([0xef, 0xbb, 0xbf]) },
  { charset: 'utf-32le', mark: Buffer.from([0xff, 0xfe, 0, 0]) },
  { charset: 'utf-32be', mark: Buffer.from([0, 0, 0xfe, 0xff]) },
  { charset: 'utf-16le', mark: Buffer.from([0xff, 0xfe]) },
  { charset: 'utf-16be', mark: Buffer.from([0xfe, 0xff]) },
];

export const LONGEST_BYTE_ORDER_MARK = 4;

// iconv-lite knows these names, but they are not charsets, or can smuggle markup.
const NOT_CHARSETS = /^(base64|hex|binary|internal|utf7.*|unicode11utf7|sbcs|dbcs)$/;

// Callers tell a wide charset by its name, so each has one spelling.
const WIDE_CHARSETS = new Map([
  ['utf16', 'utf-16'],
  ['utf16le', 'utf-16le'],
  ['utf16be', 'utf-16be'],
  ['utf32', 'utf-32'],
  ['utf32le', 'utf-32le'],
  ['utf32be', 'utf-32be'],
  ['ucs2', 'utf-16le'],
  ['ucs4', 'utf-32'],
  ['ucs4le', 'utf-32le'],
  ['ucs4be', 'utf-32be'],
]);

/** Returns the charset's name, or refuses one that cannot be decoded. */
export function checkCharset(charset: string | undefined, place: Place): string {
  if (charset === undefined || charset === UTF_8) return UTF_8;
  // As iconv-lite will read the name: without punctuation, and without a year as in ISO_8859-1:1987.
  const bare = charset.toLowerCase().replace(/:\d{4}$|[^0-9a-z]/g, '');
  if (bare === 'utf8') return UTF_8;
  const known = !(bare in Object.prototype) && !NOT_CHARSETS.test(bare) && onDemand.iconv().encodingExists(bare);
  if (!known) throw refusals.unsupportedCharset(place, charset);
  return WIDE_CHARSETS.get(bare) ?? charset;
}

/** A byte-order mark outranks the declared charset, as it does in browsers. */
export function detectCharset(bytes: Buffer, declared: string): { charset: string; content: Buffer } {
  const first = bytes[0] ?? 1;
  if (first === 0 || first >= 0xef) {
    for (const { charset, mark } of BYTE_ORDER_MARKS) {
      if (mark.equals(bytes.subarray(0, mark.length))) return { charset, content: bytes.subarray(mark.length) };
    }
  }
  return { charset: declared, content: bytes };
}

/** Decodes one chunk after another. Called without a chunk, it ends the text. */
export type ChunkDecoder = (chunk?: Buffer) => string;

export function strictDecoder(charset: string, place: Place): ChunkDecoder {
  if (charset === UTF_8 || /^utf-16[lb]e$/.test(charset)) {
    const decoder = new TextDecoder(charset, { fatal: true, ignoreBOM: true });
    return (chunk) => {
      try {
        return decoder.decode(chunk, { stream: chunk !== undefined });
      } catch {
        throw refusals.undecodable(place, charset);
      }
    };
  }
  // Node 20's TextDecoder misreads windows-1252, so legacy charsets go through iconv-lite.
  const iconv = onDemand.iconv();
  const decoder = iconv.getDecoder(charset as Parameters<typeof iconv.getDecoder>[0]);
  const unit = Number(/^utf-(16|32)/.exec(charset)?.[1] ?? 8) / 8;
  let length = 0;
  return (chunk) => {
    length += chunk?.length ?? 0;
    // With nothing left, the decoders give undefined, or for CESU-8 the number 0.
    const text = (chunk ? decoder.write(chunk) : decoder.end()) || '';
    if (text.includes('\uFFFD') || (!chunk && length % unit !== 0)) throw refusals.undecodable(place, charset);
    return text;
  };
}

/** Bytes that are not text in the charset are refused, never replaced. */
export function decodeBytes(bytes: Buffer, charset: string, place: Place): string {
  if (charset === UTF_8) {
    const text = bytes.toString();
    if (text.includes('\uFFFD') && !isUtf8(bytes)) throw refusals.undecodable(place, charset);
    return text;
  }
  const decode = strictDecoder(charset, place);
  return decode(bytes) + decode();
}

export function encodeText(text: string, charset: string): Buffer {
  return onDemand.iconv().encode(text, charset);
}

/** Decodes a whole body or part, which may begin with a byte-order mark. */
export function decodeDocument(bytes: Buffer, declared: string | undefined, place: Place): string {
  const { charset, content } = detectCharset(bytes, checkCharset(declared, place));
  return decodeBytes(content, charset, place);
}
