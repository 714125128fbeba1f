export interface CompiledValue {
  evaluate(): unknown;
  /** Whether evaluating changes nothing, so that it can be tried at mount. */
  readonly pure: boolean;
  /** Whether every evaluation gives the same. */
  readonly constant?: boolean;
}

/** Compiles text that has `#{…}` in it. Rebind it to any object with this method. */
export abstract class ExpressionEvaluator {
  /** A text that is one expression gives that expression's value; any other gives text. */
  abstract compile(text: string): CompiledValue;
}
