import { type Place, refusals } from '../../errors/faults.js';
import { checkCharset, decodeBytes } from '../charsets.js';
import { percentDecode } from '../url/percent-encoding.js';
import { malformedMultipart } from './part-splitter.js';

const PLACE: Place = { source: 'part' };
const LINE_BREAK = /\r\n(?![ \t])/;
const FIELD = /^([!-9;-~]+)[ \t]*:([^\r]*)$/;
// Browsers leave a backslash as it is, so it escapes only a quote that does not end the value.
const PARAMETER = /;\s*([\w*-]+)\s*=\s*(?:"((?:\\"(?!\s*(?:;|$))|[^"])*)"|([^;]*))/g;
const EXTENDED_VALUE = /^([^']+)'[^']*'(.*)$/s;
const BROWSER_ESCAPE = /%(22|0D|0A)/g;
const BEYOND_ASCII = /[\x80-\xff]/;

/**
 * The three headers that RFC 7578 gives a part; any other is ignored. Names stay undecoded until asked for, since the
 * `_charset_` field may come last.
 */
export class PartHeaders {
  readonly contentType: string | undefined;
  readonly transferEncoding: string | undefined;
  readonly #disposition = new Map<string, string>();

  /** Takes what follows the boundary, one character a byte. */
  constructor(lines: string) {
    let disposition = '';
    for (const line of lines.trimStart().split(LINE_BREAK)) {
      const field = FIELD.exec(line.replaceAll('\r\n', ''));
      if (!field && line !== '') throw malformedMultipart("a part's headers are broken");
      const name = field?.[1]!.toLowerCase();
      if (name === 'content-disposition') disposition = field![2]!;
      else if (name === 'content-type') this.contentType = field![2]!.trim() || undefined;
      else if (name === 'content-transfer-encoding') this.transferEncoding = field![2]!.trim().toLowerCase();
    }
    for (let match; (match = PARAMETER.exec(disposition));) {
      const key = match[1]!.toLowerCase();
      if (!this.#disposition.has(key)) this.#disposition.set(key, match[2]?.replaceAll('\\"', '"') ?? match[3]!.trim());
    }
    if (!this.#has('name')) throw refusals.malformed(PLACE, 'a form part', 'it has no Content-Disposition with a name');
  }

  get hasFilename(): boolean {
    return this.#has('filename');
  }

  /** A browser sends an empty file name for a file input that was left alone. */
  get hasEmptyFilename(): boolean {
    return (this.#extended('filename')?.[2] ?? this.#disposition.get('filename')) === '';
  }

  /** For a name in ASCII, which reads the same in any charset. */
  isNamed(name: string): boolean {
    return this.#disposition.get('name') === name;
  }

  /** For a refusal that cannot wait for the form's charset. */
  get place(): Place {
    const name = this.#disposition.get('name') ?? this.#disposition.get('name*')!;
    return { ...PLACE, name: Buffer.from(name, 'latin1').toString() };
  }

  name(charset: string): string {
    return this.#decode('name', charset)!;
  }

  filename(charset: string): string | undefined {
    return this.#decode('filename', charset);
  }

  #has(key: 'name' | 'filename'): boolean {
    return this.#disposition.has(key) || this.#extended(key) !== undefined;
  }

  #extended(key: 'name' | 'filename'): RegExpExecArray | undefined {
    const value = this.#disposition.get(key === 'name' ? 'name*' : 'filename*');
    return value === undefined ? undefined : (EXTENDED_VALUE.exec(value) ?? undefined);
  }

  #decode(key: 'name' | 'filename', charset: string): string | undefined {
    const extended = this.#extended(key);
    if (extended) return percentDecode(extended[2]!, PLACE, checkCharset(extended[1], PLACE));
    const sent = this.#disposition.get(key);
    if (sent === undefined) return undefined;
    const text = BEYOND_ASCII.test(sent) ? decodeBytes(Buffer.from(sent, 'latin1'), charset, PLACE) : sent;
    return text.includes('%') ? text.replace(BROWSER_ESCAPE, decodeURIComponent) : text;
  }
}
