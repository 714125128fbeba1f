import { type Place, refusals } from '../../errors/faults.js';
import { checkCharset, decodeBytes } from '../charsets.js';
import { percentDecode } from '../url/percent-encoding.js';

export interface Disposition {
  readonly name: string;
  /** Undefined for a part that is not a file. */
  readonly filename: string | undefined;
}

const PLACE: Place = { source: 'part' };
// Browsers leave a backslash as it is, so it escapes only a quote that does not end the value.
const PARAMETER = /;\s*([\w*-]+)\s*=\s*(?:"((?:\\"(?!\s*(?:;|$))|[^"])*)"|([^;]*))/g;
const BROWSER_ESCAPE = /%(22|0D|0A)/g;

/** Reads a part's Content-Disposition, given one character a byte. */
export function parseDisposition(header: string | undefined, charset: string): Disposition {
  const parameters = new Map<string, string>();
  for (const [, key, quoted, token] of header?.matchAll(PARAMETER) ?? []) {
    const name = key!.toLowerCase();
    if (!parameters.has(name)) parameters.set(name, quoted?.replaceAll('\\"', '"') ?? token!.trim());
  }
  const name = read(parameters, 'name', charset);
  if (name === undefined) throw refusals.malformed(PLACE, 'a form part', 'it has no Content-Disposition with a name');
  return { name, filename: read(parameters, 'filename', charset) };
}

function read(parameters: ReadonlyMap<string, string>, key: string, charset: string): string | undefined {
  const extended = /^([^']+)'[^']*'(.*)$/s.exec(parameters.get(`${key}*`) ?? '');
  if (extended) return percentDecode(extended[2]!, PLACE, checkCharset(extended[1], PLACE));
  const plain = parameters.get(key);
  if (plain === undefined) return undefined;
  return decodeBytes(Buffer.from(plain, 'latin1'), charset, PLACE).replace(BROWSER_ESCAPE, decodeURIComponent);
}
