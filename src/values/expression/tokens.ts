export interface Token {
  readonly kind: 'number' | 'string' | 'word' | 'symbol' | 'end';
  readonly text: string;
  readonly start: number;
}

/** A fault in an expression. The evaluator adds the expression's text. */
export class ExpressionError extends Error {}

const TOKEN = new RegExp(
  [
    String.raw`(?<number>0[xX][\da-fA-F]+[lL]?|\d+(?:\.\d+)?(?:[eE][+-]?\d+)?[lLfFdD]?)`,
    String.raw`(?<string>'(?:[^']|'')*'|"(?:[^"]|"")*")`,
    String.raw`(?<word>[\p{L}_$][\p{L}\d_$]*)`,
    String.raw`(?<symbol>\??\.[?!^$]\[|\?\.(?!\d)|\?:|[=!<>]=|&&|\|\||[-+*/%^<>!?:.,()[\]{}@#])`,
  ].join('|'),
  'uy',
);

/** Reads tokens on demand, since the text after an expression's closing brace is not part of it. */
export class Tokens {
  readonly #text: string;
  #at: number;
  #ahead: Token | undefined;

  constructor(text: string, start: number) {
    this.#text = text;
    this.#at = start;
  }

  peek(): Token {
    return (this.#ahead ??= this.#read());
  }

  next(): Token {
    const token = this.peek();
    this.#ahead = undefined;
    return token;
  }

  /** Takes the next token if it is one of these symbols or words. */
  accept(...texts: string[]): string | undefined {
    const text = this.peek().text.toLowerCase();
    if (!texts.includes(text)) return undefined;
    this.next();
    return text;
  }

  expect(symbol: string): Token {
    if (this.peek().text !== symbol) throw this.unexpected(`'${symbol}'`);
    return this.next();
  }

  unexpected(wanted: string): ExpressionError {
    const { kind, text, start } = this.peek();
    return new ExpressionError(`expected ${wanted} at ${start + 1}, found ${kind === 'end' ? 'the end' : `'${text}'`}`);
  }

  #read(): Token {
    while (/\s/.test(this.#text.charAt(this.#at))) this.#at++;
    const start = this.#at;
    if (start >= this.#text.length) return { kind: 'end', text: '', start };
    TOKEN.lastIndex = start;
    const match = TOKEN.exec(this.#text);
    if (!match) throw new ExpressionError(`cannot read what starts with ${this.#text[start]} at ${start + 1}`);
    this.#at = TOKEN.lastIndex;
    const kind = (['number', 'string', 'word'] as const).find((name) => match.groups![name] !== undefined) ?? 'symbol';
    return { kind, text: match[0], start };
  }
}
