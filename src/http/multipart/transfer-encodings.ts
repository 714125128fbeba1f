import { malformedMultipart } from './part-splitter.js';

/** Decodes one chunk after another. Called without a chunk, it gives what it has kept back. */
export type TransferDecoder = (chunk?: Buffer) => Buffer;

// The last is no transfer encoding, but some clients write their charset here.
const UNENCODED = new Set(['binary', '7bit', '8bit', 'utf-8']);
const BASE64 = /^[\w+/-]*={0,2}$/;
const QUOTED_PRINTABLE_ESCAPE = /=(?:([\da-f]{2})|[ \t]{0,76}\r\n)/gi;
const LONGEST_ESCAPE = 79;

/** Undefined where the bytes are the content. */
export function transferDecoder(encoding: string | undefined): TransferDecoder | undefined {
  if (encoding === undefined || UNENCODED.has(encoding)) return undefined;
  if (encoding === 'base64') return base64Decoder();
  if (encoding === 'quoted-printable') return quotedPrintableDecoder();
  throw malformedMultipart('a part has an unknown Content-Transfer-Encoding');
}

function base64Decoder(): TransferDecoder {
  let kept = '';
  return (chunk) => {
    const text = kept + (chunk?.toString('latin1').replace(/\s+/g, '') ?? '');
    // Node would pass over what is not base64, and stop at the first padding.
    if (!BASE64.test(text)) throw malformedMultipart('a part is not the base64 that it claims to be');
    // The last group waits, so that its padding is seen together with whatever follows.
    const end = chunk ? Math.max(0, text.length - (text.length % 4) - 4) : text.length;
    kept = text.slice(end);
    return Buffer.from(text.slice(0, end), 'base64');
  };
}

function quotedPrintableDecoder(): TransferDecoder {
  let kept = '';
  return (chunk) => {
    const text = kept + (chunk?.toString('latin1') ?? '');
    const lastEscape = text.lastIndexOf('=');
    const end = chunk && lastEscape >= Math.max(0, text.length - LONGEST_ESCAPE) ? lastEscape : text.length;
    kept = text.slice(end);
    const unescape = (_: string, hex?: string): string => (hex ? String.fromCharCode(parseInt(hex, 16)) : '');
    return Buffer.from(text.slice(0, end).replace(QUOTED_PRINTABLE_ESCAPE, unescape), 'latin1');
  };
}
