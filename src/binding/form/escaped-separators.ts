import type { Place } from '../../errors/faults.js';
import { percentDecode } from '../../http/url/percent-encoding.js';
import { rawPathVariable } from '../../http/url/path-variables.js';
import { queryOf } from '../../http/url/request-target.js';
import { parseUrlencoded } from '../../http/url/urlencoded.js';
import type { WebRequest } from '../../request/web-request.js';
import type { Separator } from '../types.js';
import type { Splitter } from './form-node.js';

// Beside a bare separator an escaped one is data. Where all are escaped, a client has escaped the whole list.

const ESCAPED_SEPARATOR = /%(2c|7c)/i;

function splitRaw(raw: string | undefined, separator: Separator, place: Place): string[] | undefined {
  if (separator === ' ' || !raw?.includes(separator)) return undefined;
  return raw.split(separator).map((piece) => percentDecode(piece, place));
}

function hasSeparator(value: string): boolean {
  return value.includes(',') || value.includes('|');
}

export function pathSplitter(request: WebRequest, name: string, value: string): Splitter | undefined {
  if (!hasSeparator(value)) return undefined;
  return (separator) => splitRaw(rawPathVariable(request.ctx, name), separator, { source: 'path', name });
}

export function queryEscapesSeparators({ ctx }: WebRequest): boolean {
  const { url = '' } = ctx.req;
  return url.includes('%') && ESCAPED_SEPARATOR.test(url);
}

export function querySplitter(request: WebRequest, name: string, value: string): Splitter | undefined {
  if (!hasSeparator(value)) return undefined;
  return (separator) => {
    const query = queryOf(request.ctx);
    const pairs = parseUrlencoded(query, request.limits);
    const index = pairs.findIndex((it, at) => at % 2 === 1 && it === value && pairs[at - 1] === name);
    // With each % escaped, parsing gives the values as they were sent.
    const raw = parseUrlencoded(query.replaceAll('%', '%25'), request.limits)[index];
    return splitRaw(raw, separator, { source: 'parameter', name });
  };
}
