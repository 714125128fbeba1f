import { misdeclared } from '../../errors/declaration-error.js';
import type { MethodParameter } from '../../handler/method-parameter.js';
import type { CompiledValue } from '../../values/expression-evaluator.js';
import { ValueResolver } from '../../values/value-resolver.js';

/** The name that a value has in the request: the one given to the decorator, resolved, or the parameter's own. */
export class DeclaredName {
  /** Undefined where an expression gives it. */
  readonly fixed: string | undefined;
  readonly #declared: string | undefined;
  readonly #compiled: CompiledValue | undefined;

  constructor(declared: string | undefined, parameter: MethodParameter) {
    this.#declared = declared;
    if (declared) {
      this.#compiled = parameter.services.get(ValueResolver).compile(declared);
      const tried = this.#compiled.pure ? this.now() : undefined;
      this.fixed = this.#compiled.constant ? tried : undefined;
    } else {
      if (parameter.name === undefined) throw misdeclared('It has no name of its own', 'Give the decorator a name');
      this.fixed = parameter.name;
    }
  }

  now(): string {
    if (this.fixed !== undefined) return this.fixed;
    const value = this.#compiled!.evaluate();
    if ((typeof value === 'string' && value !== '') || typeof value === 'number') return String(value);
    throw misdeclared(`The name '${this.#declared}' gives no text`, 'Correct the placeholder or expression');
  }
}
