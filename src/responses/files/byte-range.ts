import type { Context } from 'koa';
import parseRange from 'range-parser';
import { ResponseStatusError } from '../../errors/response-status-error.js';
import { mayResume } from '../conditional.js';

const UNSATISFIABLE = -1;

export interface ByteRange {
  readonly start: number;
  /** The last byte, not the one after it. */
  readonly end: number;
}

/** The one part that the request asks for. Undefined for the whole, which also answers a request for several. */
export function requestedRange(ctx: Context, size: number): ByteRange | undefined {
  const header = ctx.get('Range');
  if (ctx.method !== 'GET' || !/^bytes=/i.test(header) || !mayResume(ctx)) return undefined;
  // The last 500 bytes of a shorter file are all of it, which range-parser takes for none.
  const clamped = header.replace(/([=,]\s*-)(\d+)/g, (_, before: string, length: string) => {
    return `${before}${Math.min(Number(length), size)}`;
  });
  const ranges = parseRange(size, clamped, { combine: true });
  if (ranges === UNSATISFIABLE) {
    throw new ResponseStatusError(416, `Header 'Range' asks for none of the file's ${size} bytes.`, {
      headers: { 'Content-Range': `bytes */${size}` },
    });
  }
  return typeof ranges === 'object' && ranges.length === 1 ? ranges[0] : undefined;
}
