import { type Place, refusals } from '../../errors/faults.js';
import { decodeBytes, UTF_8 } from '../charsets.js';

const NEEDS_DECODING = /[%\u0080-\uffff]/;
const BEYOND_ONE_BYTE = /[\u0100-\uffff]/;
const STRAY_OR_RAW = /%(?![\dA-Fa-f]{2})|[\u0080-\uffff]/;
const PERCENT = 0x25;

function hexValue(byte: number | undefined = 0): number {
  if (byte >= 0x30 && byte <= 0x39) return byte - 0x30;
  const lower = byte | 0x20;
  return lower >= 0x61 && lower <= 0x66 ? lower - 0x57 : -1;
}

/**
 * Decodes text as Node presents it, one character a byte. A stray `%` is kept, as the URL standard says; bytes that
 * are not text in the charset are refused.
 */
export function percentDecode(text: string, place: Place, charset: string = UTF_8): string {
  if (!NEEDS_DECODING.test(text)) return text;
  if (charset === UTF_8 && !STRAY_OR_RAW.test(text)) return decodeUtf8(text, place);
  // Middleware that rewrites the URL may have put real characters into it.
  const bytes = Buffer.from(text, BEYOND_ONE_BYTE.test(text) ? 'utf8' : 'latin1');
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    let byte = bytes[at]!;
    if (byte === PERCENT) {
      const high = hexValue(bytes[at + 1]);
      const low = hexValue(bytes[at + 2]);
      if (high >= 0 && low >= 0) {
        byte = high * 16 + low;
        at += 2;
      }
    }
    bytes[length++] = byte;
  }
  return decodeBytes(bytes.subarray(0, length), charset, place);
}

/** Makes no buffers, of which a large form would need thousands. */
function decodeUtf8(text: string, place: Place): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw refusals.undecodable(place, UTF_8);
  }
}

/** Encodes a value so that it is data in every part of a URI. */
export function encodeComponent(value: string): string {
  return encodeURIComponent(value.toWellFormed());
}

/** Encodes only what cannot stand in a URI, and keeps its structure and its escapes. */
export function encodeIllegal(uri: string): string {
  return uri.replace(/%(?![0-9A-Fa-f]{2})|[^\w\-.~:/?#[\]@!$&'()*+,;=%]+/g, encodeComponent);
}
