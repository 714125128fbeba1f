import { DeclarationError } from '../../errors/declaration-error.js';
import { RequestError } from '../../errors/request-error.js';
import { quiet } from '../../promises/maybe-promise.js';
import { type Binding, INVALID } from '../binding.js';
import type { Children } from '../form/children.js';
import { FormNode, type Sent } from '../form/form-node.js';
import type { Transform } from '../shapes/shape.js';
import { isPlainObject } from '../types.js';
import { plainOf } from './any.js';
import type { Read, Reader } from './reader.js';

/** A model's field whose value goes through the application's code, which may look at the fields beside it. */
export class TransformReader {
  readonly #transform: Transform;
  readonly #reader: Reader;

  constructor(transform: Transform, reader: Reader) {
    this.#transform = transform;
    this.#reader = reader;
  }

  text(sent: Sent | undefined, children: Children, binding: Binding): Read {
    const whole = (): unknown => plainOf(FormNode.ofChildren(children));
    if (sent === undefined) return this.#apply(sent, whole, binding);
    return this.#apply(this.#transform.isFirst ? plainOf(sent) : this.#reader.text(sent, binding), whole, binding);
  }

  data(sent: unknown, record: object, binding: Binding): Read {
    const isAsSent = sent === undefined || this.#transform.isFirst;
    return this.#apply(isAsSent ? sent : this.#reader.data(sent, binding), () => record, binding);
  }

  #apply(value: unknown, whole: () => unknown, binding: Binding): Read {
    if (value === INVALID) return INVALID;
    if (value instanceof Promise) return quiet(value.then((late) => this.#apply(late, whole, binding)));
    let result: unknown;
    try {
      result = this.#transform.apply(value, whole);
    } catch (error) {
      if (error instanceof DeclarationError || error instanceof RequestError) throw error;
      // As with a converter, to throw is to refuse: `value.trim()` does so for a number.
      return binding.invalid('a value of the right type', value);
    }
    const isData = Object(result) !== result || Array.isArray(result) || isPlainObject(result);
    const needsReading = this.#transform.isFirst && isData && result !== undefined;
    return needsReading ? this.#reader.data(result, binding) : (result as Read);
  }
}
