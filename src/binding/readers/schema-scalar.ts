import type { Binding } from '../binding.js';
import { tryConvert } from '../conversion/conversion-service.js';
import { exactNumber } from '../conversion/numbers.js';
import type { Sent } from '../form/form-node.js';
import type { ScalarShape } from '../shapes/shape.js';
import { plainOf } from './any.js';
import { doubt, type Read, type Reader } from './reader.js';
import { hasDeclaredType, hasTooManyDigits, isBoolean, singleText } from './single-text.js';

type Bounds = Partial<Record<`${'min' | 'max'}${'imum' | 'Length'}` | `exclusiveM${'in' | 'ax'}imum`, number>>;

function boundsOf({ isRewritten, keywords }: ScalarShape): Bounds {
  return isRewritten ? {} : keywords;
}

/** A string within a schema. A JSON number is never made into one. */
export class SchemaTextReader implements Reader {
  readonly #shape: ScalarShape;
  readonly #shortest: number;
  readonly #longest: number;

  constructor(shape: ScalarShape) {
    const { minLength = 0, maxLength = Infinity } = boundsOf(shape);
    this.#shape = shape;
    this.#shortest = minLength;
    // Some libraries count a surrogate pair as one.
    this.#longest = maxLength * 2;
  }

  text(sent: Sent, binding: Binding): Read {
    return this.data(typeof sent === 'string' ? sent : (singleText(sent, this.#shape) ?? plainOf(sent)), binding);
  }

  data(value: unknown, binding: Binding): Read {
    if (typeof value !== 'string' || value.length < this.#shortest || value.length > this.#longest) {
      return doubt(value, binding);
    }
    if (binding.attempting > 0 && !this.#matches(value)) binding.hunches++;
    return value;
  }

  #matches(text: string): boolean {
    const { isRewritten, expressions = [] } = this.#shape;
    return isRewritten === true || expressions.every((expression) => text.search(expression) >= 0);
  }
}

/** Any other single value within a schema. */
export class SchemaScalarReader implements Reader {
  readonly #shape: ScalarShape;
  readonly #choices: ReadonlySet<unknown> | undefined;
  readonly #isNumber: boolean;
  readonly #isInteger: boolean;
  readonly #least: number;
  readonly #most: number;
  readonly #above: number;
  readonly #below: number;

  constructor(shape: ScalarShape) {
    const bounds = boundsOf(shape);
    this.#shape = shape;
    this.#choices = shape.type === Boolean ? new Set([true, false]) : shape.choices && new Set(shape.choices);
    this.#isNumber = shape.type === Number;
    this.#isInteger = shape.keywords.type === 'integer' && !shape.isRewritten;
    this.#least = bounds.minimum ?? -Infinity;
    this.#most = bounds.maximum ?? Infinity;
    this.#above = bounds.exclusiveMinimum ?? -Infinity;
    this.#below = bounds.exclusiveMaximum ?? Infinity;
  }

  text(sent: Sent, binding: Binding): Read {
    if (typeof sent === 'string') return this.#convert(sent, sent, binding);
    if (sent.isReset) return isBoolean(this.#shape) ? false : undefined;
    const text = singleText(sent, this.#shape);
    return text === undefined ? doubt(plainOf(sent), binding) : this.#convert(text, text, binding);
  }

  data(value: unknown, binding: Binding): Read {
    if (typeof value === 'number' && this.#isNumber) return this.#bounded(value, binding);
    if (this.#choices?.has(value)) return value as Read;
    const { type } = this.#shape;
    if (typeof value === 'bigint' && (type === BigInt || this.#isNumber)) {
      return type === BigInt ? value : (exactNumber(String(value)) ?? doubt(value, binding));
    }
    if (typeof value === 'string' || Number.isSafeInteger(value)) {
      const mayConvert = binding.strictness.coerces || hasDeclaredType(value, this.#shape);
      return mayConvert ? this.#convert(String(value), value, binding) : doubt(value, binding);
    }
    return typeof type === 'function' && value instanceof type ? (value as object) : doubt(value, binding);
  }

  #convert(sent: string, original: unknown, binding: Binding): Read {
    const choices = this.#choices;
    if (choices?.has(sent)) return sent;
    const text = sent.trim();
    if (text === '') return undefined;
    const { converter } = this.#shape;
    if (hasTooManyDigits(text, converter, binding)) return binding.exceed('digits');
    const value = tryConvert(converter, text);
    if (typeof value === 'number' && this.#isNumber) return this.#bounded(value, binding);
    if (value === undefined || value instanceof Promise) return doubt(original, binding);
    return choices && !choices.has(value) ? doubt(value, binding) : (value as Read);
  }

  #bounded(value: number, binding: Binding): number {
    const isWithin = value >= this.#least && value <= this.#most && value > this.#above && value < this.#below;
    if (!isWithin || (this.#isInteger && !Number.isInteger(value))) binding.doubts++;
    return value;
  }
}
