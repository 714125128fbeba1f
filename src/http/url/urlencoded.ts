import { Buffer } from 'node:buffer';
import { BODY, refusals } from '../../errors/faults.js';
import { checkCharset, decodeBytes, detectCharset, UTF_8 } from '../charsets.js';
import { exceeded, type Limits } from '../limits.js';
import type { Pairs } from '../pairs.js';
import { percentDecode } from './percent-encoding.js';

const WIDE_CHARSET = /^(utf-?(16|32)|ucs)/i;
const SOURCE = 'parameter';

/** A browser fills a hidden field of this name with the charset in which it sends the form. */
export const CHARSET_FIELD = '_charset_';
const CHARSET_PAIR = /(?:^|&)_charset_=([^&]+)/;

function next(character: string, text: string, from: number): number {
  const at = text.indexOf(character, from);
  return at < 0 ? text.length : at;
}

/** An escaped plus is still escaped here. `replaceAll` takes several times as long for a word or two. */
function withSpaces(text: string): string {
  let spaced = '';
  let start = 0;
  for (let plus; (plus = text.indexOf('+', start)) >= 0; start = plus + 1) spaced += `${text.slice(start, plus)} `;
  return spaced + text.slice(start);
}

function decode(sent: string, name: string | undefined, charset: string): string {
  const text = withSpaces(sent);
  return percentDecode(text, { source: SOURCE, name: name ?? text }, charset);
}

/** Parses a query string, or a form given one character a byte, in linear time. */
export function parseUrlencoded(text: string, limits: Limits, charset: string = UTF_8): Pairs {
  const pairs: string[] = [];
  const isAscii = Buffer.byteLength(text) === text.length;
  // Each is searched for again only once the last find is behind, which keeps a long run of plain names linear.
  let equals = -1;
  let percent = -1;
  let plus = -1;
  for (let start = 0, end = 0; start < text.length; start = end + 1) {
    end = next('&', text, start);
    if (end === start) continue;
    if (pairs.length + 2 > 2 * limits.parameters) throw exceeded(limits, 'parameters', { source: 'request' });
    if (equals < start) equals = next('=', text, start);
    if (percent < start) percent = next('%', text, start);
    if (plus < start) plus = next('+', text, start);
    const encoded = isAscii ? Math.min(percent, plus) : start;
    const middle = Math.min(equals, end);
    const name = encoded < middle ? decode(text.slice(start, middle), undefined, charset) : text.slice(start, middle);
    const value = middle < end ? text.slice(middle + 1, end) : '';
    pairs[pairs.length] = name;
    pairs[pairs.length] = encoded < end ? decode(value, name, charset) : value;
  }
  return pairs;
}

export function parseForm(bytes: Buffer, declaredCharset: string | undefined, limits: Limits): Pairs {
  let { charset, content } = detectCharset(bytes, checkCharset(declaredCharset, BODY));
  const isMarked = content !== bytes;
  // In a wide charset even '&' and '=' are not single bytes.
  if (charset !== UTF_8 && WIDE_CHARSET.test(charset)) {
    content = Buffer.from(decodeBytes(content, charset, BODY));
    charset = UTF_8;
  }
  if (content[0] === 0 || content[1] === 0 || content[2] === 0 || content[3] === 0) {
    throw refusals.unmarkedUtf16(BODY, 'a form');
  }
  // A form escapes its line breaks, so one at the very end is an editor's.
  let end = content.length;
  while (content[end - 1] === 0x0a || content[end - 1] === 0x0d) end--;
  const text = content.toString('latin1', 0, end);
  if (declaredCharset === undefined && !isMarked && text.includes(CHARSET_FIELD)) {
    charset = checkCharset(CHARSET_PAIR.exec(text)?.[1], { source: SOURCE, name: CHARSET_FIELD });
  }
  return parseUrlencoded(text, limits, charset);
}
