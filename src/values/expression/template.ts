import { misdeclared } from '../../errors/declaration-error.js';
import type { CompiledValue, ExpressionEvaluator } from '../expression-evaluator.js';
import { Compiler, type NamedServices } from './compiler.js';
import { toText } from './operators.js';
import { parseExpression } from './parser.js';
import { ExpressionError } from './tokens.js';

const OPEN = '#{';

/** Evaluates `#{…}` over the container's named services. */
export class TemplateEvaluator implements ExpressionEvaluator {
  readonly #services: NamedServices;

  constructor(services: NamedServices) {
    this.#services = services;
  }

  compile(text: string): CompiledValue {
    const compiler = new Compiler(this.#services);
    const parts = reporting(text, () => split(text, compiler));
    const evaluate = (): unknown => {
      if (parts.length === 1) return parts[0]!(null);
      return parts.map((part) => toText(part(null) ?? '')).join('');
    };
    return { evaluate: () => reporting(text, evaluate), pure: !(compiler.usesServices && compiler.callsMethods) };
  }
}

function split(text: string, compiler: Compiler): ((current: null) => unknown)[] {
  const parts: ((current: null) => unknown)[] = [];
  const addText = (literal: string): unknown => literal && parts.push(() => literal);
  let at = 0;
  for (let open = text.indexOf(OPEN); open >= 0; open = text.indexOf(OPEN, at)) {
    if (text[open - 1] === '\\') {
      addText(text.slice(at, open - 1) + OPEN);
      at = open + OPEN.length;
    } else {
      addText(text.slice(at, open));
      const { node, end } = parseExpression(text, open + OPEN.length);
      parts.push(compiler.compile(node));
      at = end;
    }
  }
  addText(text.slice(at));
  return parts;
}

function reporting<T>(text: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof ExpressionError)) throw error;
    throw misdeclared(`In ${text}: ${error.message}`, 'Correct the expression, or write \\#{ for the text itself');
  }
}
