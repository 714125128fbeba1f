import { ExpressionError, Tokens } from './tokens.js';

export type Node =
  /** `real` marks a number written with a fraction, which makes a division exact. */
  | { kind: 'literal'; value: string | number | boolean | null; real?: boolean }
  | { kind: 'this' }
  | { kind: 'name' | 'service'; name: string }
  | { kind: 'list'; items: Node[] }
  | { kind: 'map'; entries: [string, Node][] }
  | { kind: 'unary'; operator: string; operand: Node }
  | { kind: 'binary'; operator: string; left: Node; right: Node }
  | { kind: 'conditional'; test: Node; whenTrue: Node; whenFalse: Node }
  | { kind: 'property'; target: Node; safe: boolean; name: string }
  | { kind: 'call'; target: Node; safe: boolean; name: string; args: Node[] }
  | { kind: 'index'; target: Node; safe: boolean; index: Node }
  /** `mode` is `?` for all that match, `^` the first, `$` the last and `!` a projection. */
  | { kind: 'each'; target: Node; safe: boolean; mode: string; body: Node };

const SYMBOLS: Readonly<Record<string, string>> = {
  or: '||',
  and: '&&',
  not: '!',
  eq: '==',
  ne: '!=',
  lt: '<',
  le: '<=',
  gt: '>',
  ge: '>=',
  div: '/',
  mod: '%',
};

/** From the loosest to the tightest. */
const BINARY_LEVELS = [
  ['||', 'or'],
  ['&&', 'and'],
  ['==', '!=', '<', '<=', '>', '>=', 'eq', 'ne', 'lt', 'le', 'gt', 'ge', 'matches', 'between'],
  ['+', '-'],
  ['*', '/', '%', 'div', 'mod'],
  ['^'],
];

/** Parses from `start` up to the closing brace, and says where the text goes on. */
export function parseExpression(text: string, start: number): { node: Node; end: number } {
  const tokens = new Tokens(text, start);
  const node = expression(tokens);
  return { node, end: tokens.expect('}').start + 1 };
}

function expression(tokens: Tokens): Node {
  const left = binary(tokens, 0);
  if (tokens.accept('?:')) return { kind: 'binary', operator: '?:', left, right: expression(tokens) };
  if (!tokens.accept('?')) return left;
  const whenTrue = enclosed(tokens, ':');
  return { kind: 'conditional', test: left, whenTrue, whenFalse: expression(tokens) };
}

function enclosed(tokens: Tokens, closer: string): Node {
  const node = expression(tokens);
  tokens.expect(closer);
  return node;
}

function binary(tokens: Tokens, level: number): Node {
  const operators = BINARY_LEVELS[level];
  if (!operators) return unary(tokens);
  let left = binary(tokens, level + 1);
  for (let word = tokens.accept(...operators); word; word = tokens.accept(...operators)) {
    left = { kind: 'binary', operator: SYMBOLS[word] ?? word, left, right: binary(tokens, level + 1) };
  }
  return left;
}

function unary(tokens: Tokens): Node {
  const word = tokens.accept('-', '+', '!', 'not');
  return word ? { kind: 'unary', operator: SYMBOLS[word] ?? word, operand: unary(tokens) } : postfix(tokens);
}

function postfix(tokens: Tokens): Node {
  for (let target = primary(tokens); ;) {
    const { kind, text } = tokens.peek();
    if (kind !== 'symbol' || !/^(\[|\??\.)/.test(text)) return target;
    tokens.next();
    const safe = text.startsWith('?');
    if (text === '[' || (text === '?.' && tokens.accept('['))) {
      target = { kind: 'index', target, safe, index: enclosed(tokens, ']') };
    } else if (text.endsWith('[')) {
      target = { kind: 'each', target, safe, mode: text.at(-2)!, body: enclosed(tokens, ']') };
    } else {
      target = member(tokens, target, safe, name(tokens));
    }
  }
}

function member(tokens: Tokens, target: Node, safe: boolean, name: string): Node {
  if (!tokens.accept('(')) return { kind: 'property', target, safe, name };
  return {
    kind: 'call',
    target,
    safe,
    name,
    args: tokens.accept(')') ? [] : sequence(tokens, expression(tokens), ')'),
  };
}

function sequence(tokens: Tokens, first: Node, closer: string): Node[] {
  const nodes = [first];
  while (tokens.accept(',')) nodes.push(expression(tokens));
  tokens.expect(closer);
  return nodes;
}

function name(tokens: Tokens): string {
  if (tokens.peek().kind !== 'word') throw tokens.unexpected('a name');
  return tokens.next().text;
}

function primary(tokens: Tokens): Node {
  const { kind } = tokens.peek();
  if (kind === 'number') return numberLiteral(tokens.next().text);
  if (kind === 'string') return { kind: 'literal', value: unquote(tokens.next().text) };
  const keyword = tokens.accept('true', 'false', 'null');
  if (keyword) return { kind: 'literal', value: keyword === 'null' ? null : keyword === 'true' };
  if (kind === 'word') {
    const word = name(tokens);
    return tokens.peek().text === '(' ? member(tokens, { kind: 'this' }, false, word) : { kind: 'name', name: word };
  }
  if (tokens.accept('(')) return enclosed(tokens, ')');
  if (tokens.accept('{')) return collection(tokens);
  if (tokens.accept('@')) {
    return { kind: 'service', name: tokens.peek().kind === 'string' ? unquote(tokens.next().text) : name(tokens) };
  }
  if (!tokens.accept('#')) throw tokens.unexpected('a value');
  tokens.expect('this');
  return { kind: 'this' };
}

function collection(tokens: Tokens): Node {
  if (tokens.accept('}')) return { kind: 'list', items: [] };
  if (tokens.accept(':')) {
    tokens.expect('}');
    return { kind: 'map', entries: [] };
  }
  const first = expression(tokens);
  if (tokens.peek().text !== ':') return { kind: 'list', items: sequence(tokens, first, '}') };
  const entries: [string, Node][] = [];
  for (let key: Node | undefined = first; key; key = tokens.accept(',') ? expression(tokens) : undefined) {
    if (key.kind !== 'name' && key.kind !== 'literal') throw new ExpressionError('a key is a name or a literal');
    tokens.expect(':');
    entries.push([key.kind === 'literal' ? String(key.value) : key.name, expression(tokens)]);
  }
  tokens.expect('}');
  return { kind: 'map', entries };
}

function unquote(text: string): string {
  const quote = text.charAt(0);
  return text.slice(1, -1).replaceAll(quote + quote, quote);
}

function numberLiteral(text: string): Node {
  const hex = /^0x/i.test(text);
  const real = !hex && /[.efd]/i.test(text);
  const value = Number(text.replace(hex ? /l$/i : /[lfd]$/i, ''));
  if (real ? !Number.isFinite(value) : !Number.isSafeInteger(value)) throw new ExpressionError(`${text} is too large`);
  return { kind: 'literal', value, real };
}
