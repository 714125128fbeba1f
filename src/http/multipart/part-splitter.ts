import { BODY, refusals } from '../../errors/faults.js';
import { MULTIPART_TYPE } from '../media-type.js';
import { Delimiter, whatFollows } from './delimiter.js';

export const PART_HEADER_BYTES = 8192;
const PREAMBLE_BYTES = 32_768;

const LF = 0x0a;
const CRLF = '\r\n';
const BLANK_LINE = Buffer.from(CRLF + CRLF);
const NO_BYTES = Buffer.alloc(0);

export interface PartSink {
  /** The header lines, one character a byte. */
  begin(headers: string): void;
  data(bytes: Buffer): void;
  end(): void;
}

export function malformedMultipart(reason: string): Error {
  return refusals.malformed(BODY, `valid ${MULTIPART_TYPE}`, reason);
}

export function headersTooLarge(allowed: number): Error {
  return refusals.limitExceeded(413, BODY, 'part headers', `${allowed} bytes`);
}

/** Splits a multipart body into parts by the grammar of RFC 2046, section 5.1.1, however it is cut into chunks. */
export class PartSplitter {
  readonly #delimiter: Delimiter;
  readonly #sink: PartSink;
  #state: 'preamble' | 'headers' | 'content' | 'epilogue' = 'preamble';
  /** The end of the last chunk, where only the next can tell what it is. */
  #undecided: Buffer = NO_BYTES;
  /** The line break that ends the headers is no content, but it begins the delimiter after a part that has none. */
  #leadingBytes = 0;

  constructor(boundary: string, sink: PartSink) {
    this.#delimiter = new Delimiter(boundary);
    this.#sink = sink;
  }

  write(chunk: Buffer): void {
    const bytes = this.#undecided.length === 0 ? chunk : Buffer.concat([this.#undecided, chunk]);
    let at = 0;
    for (let before; before !== this.#state;) {
      before = this.#state;
      if (before === 'preamble') at = this.#skipPreamble(bytes);
      else if (before === 'headers') at = this.#readHeaders(bytes, at);
      else if (before === 'content') at = this.#readContent(bytes, at);
      else at = bytes.length;
    }
    this.#undecided = at === bytes.length ? NO_BYTES : bytes.subarray(at);
  }

  end(): void {
    // A body of unknown length may turn out to be empty, which is no body.
    if (this.#state === 'preamble' && this.#undecided.length > 0) throw noOpeningBoundary();
    if (this.#state === 'headers' || this.#state === 'content')
      throw malformedMultipart('it ends before its closing boundary');
  }

  #skipPreamble(bytes: Buffer): number {
    const boundary = this.#delimiter.bytes.subarray(CRLF.length);
    for (let at = bytes.indexOf(boundary); at >= 0 && at < PREAMBLE_BYTES; at = bytes.indexOf(boundary, at + 1)) {
      const end = at + boundary.length;
      if (bytes[end] === LF) throw malformedMultipart('its lines end in LF where they need CRLF');
      const next = whatFollows(bytes, end);
      if (next === 'undecided') break;
      if (next === 'content') continue;
      this.#state = next;
      return end;
    }
    if (bytes.length >= PREAMBLE_BYTES + boundary.length) throw noOpeningBoundary();
    return 0;
  }

  /** Starts right after a boundary, so any blanks that pad it count among the headers. */
  #readHeaders(bytes: Buffer, start: number): number {
    const end = bytes.indexOf(BLANK_LINE, start);
    const size = (end < 0 ? bytes.length - BLANK_LINE.length : end) - start;
    if (size > PART_HEADER_BYTES) throw headersTooLarge(PART_HEADER_BYTES);
    if (end < 0) return start;
    this.#sink.begin(bytes.toString('latin1', start, end));
    this.#state = 'content';
    this.#leadingBytes = CRLF.length;
    return end + CRLF.length;
  }

  #readContent(bytes: Buffer, start: number): number {
    const end = this.#delimiter.find(bytes, start);
    if (end > start) {
      if (end > start + this.#leadingBytes) this.#sink.data(bytes.subarray(start + this.#leadingBytes, end));
      this.#leadingBytes = 0;
    }
    const afterBoundary = end + this.#delimiter.bytes.length;
    const next = whatFollows(bytes, afterBoundary);
    if (next !== 'headers' && next !== 'epilogue') {
      if (bytes.length - afterBoundary > PART_HEADER_BYTES) throw headersTooLarge(PART_HEADER_BYTES);
      return end;
    }
    this.#sink.end();
    this.#state = next;
    return afterBoundary;
  }
}

function noOpeningBoundary(): Error {
  return malformedMultipart('it does not begin with the boundary that its Content-Type names');
}
