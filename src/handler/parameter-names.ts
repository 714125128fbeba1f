import type { Options, Pattern } from 'acorn';
import onDemand from '../on-demand.cjs';
import type { AnyFunction } from './metadata.js';

export interface ParameterInfo {
  /** Undefined for a destructured or rest parameter. */
  readonly name: string | undefined;
  readonly hasDefault: boolean;
}

const SYNTAX: Options = {
  ecmaVersion: 'latest',
  allowSuperOutsideMethod: true,
  allowImportExportEverywhere: true,
  checkPrivateFields: false,
};
// Names with at most a word, a number or a simple string as their default, which need no parser.
const PLAIN_LIST = /^[\w$\s]*\(((?:[\w$\s,]|=\s*(?:-?[\w$][\w$.]*(?![\w$.])|'[\w -]*'|"[\w -]*"|\[\]))*)\)/;

/** Reads a method's parameters from its source text. */
export class ParameterNameDiscoverer {
  discover(method: AnyFunction): ParameterInfo[] {
    const source = Function.prototype.toString.call(method);
    const plain = PLAIN_LIST.exec(source)?.[1];
    if (plain !== undefined) {
      const pieces = plain.split(',').filter((piece) => piece.trim() !== '');
      return pieces.map((piece) => ({ name: piece.split('=', 1)[0]!.trim(), hasDefault: piece.includes('=') }));
    }
    const [statement] = onDemand.acorn().parse(`({ m${parameterList(source)} {} })`, SYNTAX).body;
    const { expression } = statement as unknown as { expression: { properties: [{ value: { params: Pattern[] } }] } };
    return expression.properties[0].value.params.map((pattern) => {
      const target = pattern.type === 'AssignmentPattern' ? pattern.left : pattern;
      return { name: target.type === 'Identifier' ? target.name : undefined, hasDefault: target !== pattern };
    });
  }
}

/** Stops at the closing parenthesis: the body may be long, or use syntax that acorn does not know. */
function parameterList(source: string): string {
  const { tokenizer, tokTypes } = onDemand.acorn();
  const openers = new Set([tokTypes.parenL, tokTypes.bracketL, tokTypes.braceL, tokTypes.dollarBraceL]);
  const closers = new Set([tokTypes.parenR, tokTypes.bracketR, tokTypes.braceR]);
  let depth = 0;
  let start = -1;
  for (const token of tokenizer(source, SYNTAX)) {
    if (openers.has(token.type)) {
      if (depth++ === 0 && token.type === tokTypes.parenL) start = token.start;
    } else if (closers.has(token.type) && --depth === 0 && start >= 0) {
      return source.slice(start, token.end);
    }
  }
  return '()';
}
