import { messageOf, misdeclared } from '../errors/declaration-error.js';
import { canonicalPath } from '../http/url/path-variables.js';
import { encodeIllegal } from '../http/url/percent-encoding.js';

interface Variable {
  readonly name: string;
  readonly pattern?: string | undefined;
}

type Piece = string | Variable;

export type Segment =
  /** Percent-encoded, as it stands in a request. */
  | { readonly kind: 'literal'; readonly text: string }
  | { readonly kind: 'variable' | 'rest'; readonly name: string }
  /** A pattern, or text and variables mixed. `name` is its variable, or its text where it has more. */
  | { readonly kind: 'pattern'; readonly name: string; readonly regexp: RegExp; readonly pieces: readonly Piece[] };

const NAME = /^[A-Za-z_$][\w$-]*$/;
// Only words and whole {variables}, as most paths are.
const SIMPLE_PATH = /^(?:\/(?:[\w.-]+|\{\w+\}))+$/;
const ANY_SEGMENT = '([^/]+)';
const RANKS = { literal: 0, pattern: 1, variable: 2, rest: 3 };

/** A route's path: `{id}`, `:id`, `{id:pattern}`, several of these in one segment, and `{*rest}` at the end. */
export class PathTemplate {
  readonly source: string;
  readonly segments: readonly Segment[];
  readonly variables: readonly string[];
  /** With every variable written as `{name}`. */
  readonly text: string;
  /** In @koa/router's syntax, for logs and traces. */
  readonly routerPath: string;
  /** A regular expression with a group for each variable, which takes its whole segment. It passes over patterns. */
  readonly expression: string;
  /** The same for templates that match the same requests. */
  readonly shape: string;

  constructor(source: string) {
    this.source = source;
    const split = splitSegments(source);
    this.segments = split.map((pieces, index) => toSegment(pieces, index === split.length - 1, source));
    this.variables = split.flat().flatMap((piece) => (typeof piece === 'string' ? [] : piece.name.replace('*', '')));
    const repeated = this.variables.find((name, index) => this.variables.indexOf(name) !== index);
    if (repeated) throw misdeclared(`The path ${source} has {${repeated}} twice`, 'Give each variable its own name');
    this.text = `/${split.map(plainText).join('/')}`;
    this.routerPath = `/${this.segments.map(routerSyntax).join('/')}`;
    this.expression = this.segments.map((segment) => `/${segmentExpression(segment)}`).join('');
    this.shape = this.segments
      .map((it) => (it.kind === 'literal' ? it.text : `{${it.kind === 'pattern' ? it.regexp.source : it.kind}}`))
      .join('/');
  }

  /** `/` adds nothing to a controller's path. */
  static join(base: string, path: string): PathTemplate {
    const parts = [base.replace(/^\/|\/$/g, ''), path.replace(/^\//, '')].filter(Boolean);
    return new PathTemplate(`/${parts.join('/')}`);
  }
}

/** Most specific first: no `{*rest}`, then fewer variables, then the more literal from the left. */
export function bySpecificity(a: PathTemplate, b: PathTemplate): number {
  const hasRest = ({ segments }: PathTemplate): number => Number(segments.at(-1)?.kind === 'rest');
  const openSegments = ({ segments }: PathTemplate): number => segments.filter(({ kind }) => kind !== 'literal').length;
  let order = hasRest(a) - hasRest(b) || b.segments.length - a.segments.length || openSegments(a) - openSegments(b);
  for (let index = 0; order === 0 && index < a.segments.length; index++) {
    const [left, right] = [a.segments[index]!, b.segments[index]!];
    order = RANKS[left.kind] - RANKS[right.kind] || literalLength(right) - literalLength(left);
  }
  return order;
}

function literalLength(segment: Segment): number {
  return segment.kind === 'pattern' ? segment.pieces.filter((piece) => typeof piece === 'string').join('').length : 0;
}

function plainText(pieces: readonly Piece[]): string {
  return pieces.map((piece) => (typeof piece === 'string' ? piece : `{${piece.name.replace('*', '')}}`)).join('');
}

function routerSyntax(segment: Segment): string {
  const pieces = segment.kind === 'pattern' ? segment.pieces : [segment.kind === 'literal' ? segment.text : segment];
  const written = pieces.map((piece, index) => {
    if (typeof piece === 'string') return piece.replace(/[()[\]+?!:*\\]/g, '\\$&');
    const after = pieces[index + 1];
    const isBare = !piece.name.includes('-') && !(typeof after === 'string' && /^[\w$]/.test(after));
    return (segment.kind === 'rest' ? '*' : ':') + (isBare ? piece.name : `"${piece.name}"`);
  });
  return written.join('');
}

function escape(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

function segmentExpression(segment: Segment): string {
  if (segment.kind === 'literal') return escape(segment.text);
  if (segment.kind !== 'pattern') return segment.kind === 'rest' ? '([^]+)' : ANY_SEGMENT;
  const count = segment.pieces.filter((piece) => typeof piece !== 'string').length;
  return `(?=${ANY_SEGMENT})`.repeat(count - 1) + ANY_SEGMENT;
}

function closingBrace(source: string, open: number): number {
  for (let at = open, depth = 0; at < source.length; at++) {
    if (source[at] === '\\') at++;
    else if (source[at] === '{') depth++;
    else if (source[at] === '}' && --depth === 0) return at;
  }
  throw misdeclared(`The path ${source} has a { that is never closed`, 'Add the }');
}

function splitSegments(source: string): Piece[][] {
  if (SIMPLE_PATH.test(source)) {
    const texts = source.split('/').slice(1);
    return texts.map((text) => [text[0] === '{' ? { name: text.slice(1, -1) } : text]);
  }
  const segments: Piece[][] = [];
  for (let at = 0; at < source.length; at++) {
    const character = source[at]!;
    const pieces = segments.at(-1)!;
    // A colon after a word, as in /orders:cancel, is text.
    const short = /[/.-]/.test(source.charAt(at - 1)) ? /^(?::|(\*))([A-Za-z_$][\w$]*)/.exec(source.slice(at)) : null;
    if (character === '/') {
      segments.push([]);
    } else if (character === '{') {
      const close = closingBrace(source, at);
      const [, name, pattern] = /^([^:]*)(?::(.*))?$/s.exec(source.slice(at + 1, close))!;
      pieces.push({ name: name!, pattern });
      at = close;
    } else if (short) {
      pieces.push({ name: (short[1] ?? '') + short[2]! });
      at += short[0].length - 1;
    } else if (/[*?#;}]/.test(character) || (character === '(' && typeof pieces.at(-1) === 'object')) {
      throw misdeclared(
        `The path ${source} cannot have ${character} there`,
        'Write {name}, {name:pattern} or {*rest}, and give an optional part a path of its own',
      );
    } else if (typeof pieces.at(-1) === 'string') {
      pieces.push((pieces.pop() as string) + character);
    } else {
      pieces.push(character);
    }
  }
  return segments;
}

function toSegment(pieces: Piece[], isLast: boolean, source: string): Segment {
  const variables = pieces.filter((piece) => typeof piece !== 'string');
  const [first] = variables;
  if (!first) return { kind: 'literal', text: canonicalPath(encodeIllegal(plainText(pieces))) };
  const isWhole = pieces.length === 1;
  if (isWhole && isLast && first.pattern === undefined && first.name[0] === '*' && NAME.test(first.name.slice(1))) {
    return { kind: 'rest', name: first.name.slice(1) };
  }
  const misnamed = variables.find(({ name }) => !NAME.test(name));
  if (misnamed) {
    throw misdeclared(
      `The path ${source} cannot have {${misnamed.name}} there`,
      'Use a plain name, and {*rest} only at the end',
    );
  }
  if (isWhole && first.pattern === undefined) return { kind: 'variable', name: first.name };
  return { kind: 'pattern', name: isWhole ? first.name : plainText(pieces), regexp: regexpOf(pieces, source), pieces };
}

/** Its groups are named v0, v1 and so on, after the pieces. */
function regexpOf(pieces: readonly Piece[], source: string): RegExp {
  const firstOpen = pieces.findIndex((piece) => typeof piece !== 'string' && piece.pattern === undefined);
  const parts = pieces.map((piece, index) => {
    if (typeof piece === 'string') return escape(piece);
    if (piece.pattern !== undefined || index === firstOpen) return `(?<v${index}>${piece.pattern ?? '.+'})`;
    const before = pieces[index - 1];
    if (typeof before !== 'string') {
      throw misdeclared(`In ${source}, nothing tells where {${piece.name}} begins`, 'Put text before it');
    }
    // Only one variable may hold the separator, or a long segment could be split in too many ways to try.
    return `(?<v${index}>(?:(?!${escape(before)}).)+)`;
  });
  const expression = `^${parts.join('')}$`;
  try {
    return new RegExp(expression, /\\[pP]\{/.test(expression) ? 'su' : 's');
  } catch (error) {
    throw misdeclared(`The path ${source} has a bad pattern: ${messageOf(error)}`, 'Correct the regular expression');
  }
}
