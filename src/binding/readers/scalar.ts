import { faults } from '../../errors/faults.js';
import { quiet } from '../../promises/maybe-promise.js';
import type { Binding } from '../binding.js';
import { tryConvert } from '../conversion/conversion-service.js';
import { BIGINT, Int, NUMBER } from '../conversion/numbers.js';
import { BOOLEAN, STRING } from '../conversion/scalars.js';
import type { Sent } from '../form/form-node.js';
import type { ScalarShape } from '../shapes/shape.js';
import type { Converter } from '../types.js';
import { misfit, type Read, type Reader, type Settled } from './reader.js';
import { hasDeclaredType, hasTooManyDigits, singleText } from './single-text.js';

/** A single value, through its converter. JSON's scalars convert as their text would. */
export class ScalarReader implements Reader {
  readonly #shape: ScalarShape;
  readonly #converter: Converter;
  readonly #isText: boolean;

  constructor(shape: ScalarShape) {
    this.#shape = shape;
    this.#converter = shape.converter;
    this.#isText = shape.type === String;
  }

  text(sent: Sent, binding: Binding): Read {
    if (typeof sent === 'string') return this.#convert(sent, binding);
    if (sent.isReset) return this.#shape.type === Boolean ? false : undefined;
    const text = singleText(sent, this.#shape);
    return text === undefined ? binding.invalid(this.#converter.expected) : this.#convert(text, binding);
  }

  data(value: unknown, binding: Binding): Read {
    const converter = this.#converter;
    if (typeof value === 'string') return converter === STRING ? value : this.#coerce(value, binding);
    if (typeof value === 'number') {
      if (converter === NUMBER && Number.isFinite(value)) return value;
      // Adding zero turns -0 into 0.
      return converter === Int && Number.isSafeInteger(value) ? value + 0 : this.#coerce(value, binding);
    }
    if (typeof value === 'boolean') return converter === BOOLEAN ? value : this.#coerce(value, binding);
    if (typeof value === 'bigint') return this.#coerce(value, binding);
    const { type } = this.#shape;
    const isInstance = typeof type === 'function' && value instanceof type;
    return isInstance ? (value as object) : misfit(value, binding, false, converter.expected);
  }

  #coerce(value: string | number | boolean | bigint, binding: Binding): Read {
    const { expected } = this.#converter;
    const isText = this.#isText;
    if (!binding.strictness.coerces && !(isText ? typeof value === 'string' : hasDeclaredType(value, this.#shape))) {
      return binding.invalid(expected, value);
    }
    // The digits as written are gone (1.10 is 1.1 by now), so these cannot take what is left for them.
    const hasLostDigits = typeof value === 'number' && !Number.isSafeInteger(value);
    if (hasLostDigits && (isText || this.#converter === BIGINT)) return binding.invalid(expected, value);
    return this.#convert(String(value), binding);
  }

  #convert(sent: string, binding: Binding): Read {
    const converter = this.#converter;
    if (converter === STRING) return sent;
    const text = this.#isText ? sent : sent.trim();
    if (text === '' && !this.#isText) return undefined;
    if (hasTooManyDigits(text, converter, binding)) return binding.exceed('digits');
    const value = tryConvert(converter, text) as Read;
    if (value === undefined) return binding.invalid(converter.expected, sent);
    return typeof value === 'object' && value instanceof Promise ? this.#await(value, sent, binding) : value;
  }

  #await(converted: Promise<Settled>, sent: string, binding: Binding): Read {
    const at = binding.defer();
    const refuse = (): Settled =>
      binding.reject((place) => faults.invalid(place, this.#converter.expected, sent), [], at);
    return quiet(converted.then((value) => (value === undefined ? refuse() : value)));
  }
}
