import type { CompiledValue, ExpressionEvaluator } from './expression-evaluator.js';
import { resolvePlaceholders } from './placeholders.js';
import type { PropertySource } from './properties.js';

/** Resolves declared text: `${placeholders}` first, then `#{expressions}`. Never give it text from a request. */
export class ValueResolver {
  readonly #properties: PropertySource;
  readonly #evaluator: ExpressionEvaluator;

  constructor(properties: PropertySource, evaluator: ExpressionEvaluator) {
    this.#properties = properties;
    this.#evaluator = evaluator;
  }

  resolve(text: string): unknown {
    return this.compile(text).evaluate();
  }

  /** Fills in the placeholders and parses now; expressions are evaluated at each use. */
  compile(text: string): CompiledValue {
    const resolved = resolvePlaceholders(text, this.#properties);
    if (typeof resolved === 'string') return this.#compileExpressions(resolved);
    const items = resolved.map((item) => this.#compileExpressions(item));
    return { evaluate: () => items.map((item) => item.evaluate()), pure: items.every((item) => item.pure) };
  }

  #compileExpressions(text: string): CompiledValue {
    return text.includes('#{') ? this.#evaluator.compile(text) : { evaluate: () => text, pure: true, constant: true };
  }
}
