// Node searches for anything shorter by stopping at each of its first bytes, which a file of line breaks makes slow.
const SHORTEST_FAST_NEEDLE = 8;

const CR = 0x0d;
const LF = 0x0a;
const DASH = 0x2d;
const SPACE = 0x20;
const TAB = 0x09;

/** A boundary delimits only if two dashes follow it, or else blanks and a line break. */
export function whatFollows(bytes: Buffer, start: number): 'headers' | 'epilogue' | 'content' | 'undecided' {
  let at = start;
  while (at < bytes.length && (bytes[at] === SPACE || bytes[at] === TAB)) at++;
  if (at >= bytes.length) return 'undecided';
  const closes = at === start && bytes[at] === DASH;
  if (!closes && bytes[at] !== CR) return 'content';
  if (at + 1 === bytes.length) return 'undecided';
  if (bytes[at + 1] !== (closes ? DASH : LF)) return 'content';
  return closes ? 'epilogue' : 'headers';
}

/** What `whatFollows` does not take for content. */
const NOT_CONTENT = /(?:-(?:-|$)|[ \t]*(?:\r\n|\r?$))/;

/** The line that ends a part: a line break, two dashes and the boundary. */
export class Delimiter {
  readonly bytes: Buffer;
  #pattern: RegExp | undefined;
  #searched: { chunk: Buffer; text: string } | undefined;

  constructor(boundary: string) {
    this.bytes = Buffer.from(`\r\n--${boundary}`);
  }

  /** Where the next one begins, or what may yet become one; the chunk's end if there is neither. */
  find(chunk: Buffer, start: number): number {
    const { bytes } = this;
    let at = bytes.length < SHORTEST_FAST_NEEDLE ? this.#match(chunk, start) : chunk.indexOf(bytes, start);
    if (at >= 0 && whatFollows(chunk, at + bytes.length) === 'content') at = this.#match(chunk, at);
    return at >= 0 ? at : this.#findCutOff(chunk, start);
  }

  /** Slower than `indexOf` on ordinary content, but far quicker than a call of it for each false hit. */
  #match(chunk: Buffer, start: number): number {
    this.#pattern ??= new RegExp(this.bytes.toString('hex').replace(/../g, '\\x$&') + NOT_CONTENT.source, 'g');
    if (this.#searched?.chunk !== chunk) this.#searched = { chunk, text: chunk.toString('latin1') };
    this.#pattern.lastIndex = start;
    return this.#pattern.exec(this.#searched.text)?.index ?? -1;
  }

  /** A delimiter has one carriage return, so only the chunk's last can begin one. */
  #findCutOff(chunk: Buffer, start: number): number {
    const first = Math.max(start, chunk.length - this.bytes.length + 1);
    let at = chunk.length - 1;
    while (at >= first && chunk[at] !== CR) at--;
    return at >= first && chunk.compare(this.bytes, 0, chunk.length - at, at) === 0 ? at : chunk.length;
  }
}
