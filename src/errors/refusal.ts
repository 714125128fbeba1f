import type { RequestError } from './request-error.js';

/**
 * A client's mistake that is returned rather than thrown. A throw costs a tenth of a small request, and the engine never
 * optimises the functions that it leaves.
 */
export class Refusal {
  readonly error: RequestError;

  constructor(error: RequestError) {
    this.error = error;
  }
}

/** For where a refusal meets code that expects a throw. */
export function unlessRefused<Value>(value: Value | Refusal): Value {
  if (value instanceof Refusal) throw value.error;
  return value;
}
