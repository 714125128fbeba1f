import { BODY, refusals } from '../../errors/faults.js';
import { checkCharset, decodeBytes, detectCharset, UTF_8 } from '../charsets.js';
import { exceeded, type Limits } from '../limits.js';
import { MultiValueMap } from '../multi-value-map.js';
import { needsDecoding, percentDecode } from './percent-encoding.js';

const WIDE_CHARSET = /^(utf-?(16|32)|ucs)/i;
const SOURCE = 'parameter';

/** A browser fills a hidden field of this name with the charset in which it sends the form. */
export const CHARSET_FIELD = '_charset_';
const CHARSET_PAIR = /(?:^|&)_charset_=([^&]+)/;

/** Names and values in turn. For the few that a query has, searching this is cheaper than building a map. */
export type Pairs = readonly string[];

export function toMultiValueMap(pairs: Pairs): MultiValueMap {
  const parameters = new MultiValueMap();
  for (let at = 0; at < pairs.length; at += 2) parameters.add(pairs[at]!, pairs[at + 1]!);
  return parameters;
}

/** A name's one value, or its values if it has several. */
export function findValues(pairs: Pairs, name: string): string | string[] | undefined {
  let found: string | string[] | undefined;
  for (let at = 0; at < pairs.length; at += 2) {
    if (pairs[at] !== name) continue;
    const value = pairs[at + 1]!;
    if (typeof found === 'object') found.push(value);
    else found = found === undefined ? value : [found, value];
  }
  return found;
}

export function parseUrlencoded(query: string, limits: Limits): Pairs {
  const pairs: string[] = [];
  readPairs(query, limits, UTF_8, (name, value) => pairs.push(name, value));
  return pairs;
}

/** Parses a query string, or a form given one character a byte, in linear time. */
function readPairs(sent: string, limits: Limits, charset: string, add: (name: string, value: string) => unknown): void {
  // An escaped plus is still escaped here, so all can be replaced at once.
  const text = sent.includes('+') ? sent.replaceAll('+', ' ') : sent;
  const isEncoded = needsDecoding(text);
  let count = 0;
  let equals = -1;
  for (let start = 0, end = 0; start < text.length; start = end + 1) {
    end = text.indexOf('&', start);
    if (end < 0) end = text.length;
    if (end === start) continue;
    if (++count > limits.parameters) throw exceeded(limits, 'parameters', { source: 'request' });
    // Searching again only once the last '=' is behind keeps a long run of bare names linear.
    if (equals < start) equals = text.indexOf('=', start);
    if (equals < 0) equals = text.length;
    let name = text.slice(start, Math.min(equals, end));
    let value = equals < end ? text.slice(equals + 1, end) : '';
    if (isEncoded) {
      name = percentDecode(name, { source: SOURCE, name }, charset);
      value = percentDecode(value, { source: SOURCE, name }, charset);
    }
    add(name, value);
  }
}

export function parseForm(bytes: Buffer, declaredCharset: string | undefined, limits: Limits): MultiValueMap {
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
  const form = new MultiValueMap();
  readPairs(text, limits, charset, (name, value) => form.add(name, value));
  return form;
}
