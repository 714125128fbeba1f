import { BODY, refusals } from '../../errors/faults.js';
import { checkCharset, decodeBytes, detectCharset, UTF_8 } from '../charsets.js';
import { exceeded, type Limits } from '../limits.js';
import { MultiValueMap } from '../multi-value-map.js';
import { percentDecode } from './percent-encoding.js';

const ENCODED = /[%+\u0080-\uffff]/;
const SOURCE = 'parameter';

/** A browser fills a hidden field of this name with the charset in which it sends the form. */
export const CHARSET_FIELD = '_charset_';

function decode(text: string, name: string, charset: string): string {
  return percentDecode(text.replaceAll('+', ' '), { source: SOURCE, name }, charset);
}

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

/** Parses a query string, or a form given one character a byte, in linear time. */
export function parseUrlencoded(text: string, limits: Limits, charset: string = UTF_8): Pairs {
  const pairs: string[] = [];
  const encoded = ENCODED.test(text);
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
    if (encoded) {
      name = decode(name, name, charset);
      value = decode(value, name, charset);
    }
    pairs.push(name, value);
  }
  return pairs;
}

export function parseForm(bytes: Buffer, declaredCharset: string | undefined, limits: Limits): MultiValueMap {
  let { charset, content } = detectCharset(bytes, checkCharset(declaredCharset, BODY));
  // In a wide charset even '&' and '=' are not single bytes.
  if (/^(utf-?(16|32)|ucs)/i.test(charset)) {
    content = Buffer.from(decodeBytes(content, charset, BODY));
    charset = UTF_8;
  }
  if (content.subarray(0, 4).includes(0)) throw refusals.unmarkedUtf16(BODY, 'a form');
  // A form escapes its line breaks, so one at the very end is an editor's.
  let end = content.length;
  while (content[end - 1] === 0x0a || content[end - 1] === 0x0d) end--;
  return toMultiValueMap(parseUrlencoded(content.toString('latin1', 0, end), limits, charset));
}
