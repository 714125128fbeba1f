import { singleText } from '../../binding/bind-scalar.js';
import { Binding } from '../../binding/binding.js';
import { tryConvert } from '../../binding/conversion/conversion-service.js';
import { bind } from '../../binding/data-binder.js';
import { FormNode } from '../../binding/form-node.js';
import { isList, type ScalarShape, type Shape } from '../../binding/shape.js';
import { applyCheck, type Check } from '../../binding/validation.js';
import { misdeclared } from '../../errors/declaration-error.js';
import { RequestError } from '../../errors/request-error.js';
import { DEFAULT_LIMITS, type Limits } from '../../http/limits.js';
import { andThen, ignore } from '../../promises/maybe-promise.js';
import type { CompiledValue } from '../../values/expression-evaluator.js';

export type Texts = string | readonly string[];

/** Converts and validates one named value. */
export class ValueConversion {
  readonly shape: Shape;
  readonly #source: string;
  readonly #check: Check | undefined;
  readonly #quickScalar: ScalarShape | undefined;

  constructor(source: string, shape: Shape, check: Check | undefined) {
    this.#source = source;
    this.shape = shape;
    this.#check = check;
    const item = shape.kind === 'list' ? shape.element : shape;
    this.#quickScalar = item.kind === 'scalar' && !check ? item : undefined;
  }

  get takesText(): boolean {
    const { shape } = this;
    if (shape.kind === 'schema') return shape.hint?.takesText ?? true;
    return shape.kind === 'scalar' ? shape.isText : shape.kind === 'any';
  }

  /** Blanks count as empty for every type but a string. */
  isEmpty(texts: Texts): boolean {
    const { shape } = this;
    const isText = this.takesText;
    const takesFirst = shape.kind === 'scalar' && !isText;
    if (typeof texts !== 'string' && texts.length > 1 && !takesFirst) return false;
    const text = typeof texts === 'string' ? texts : texts[0];
    return typeof text === 'string' && (isText ? text : text.trim()) === '';
  }

  /**
   * Nearly every value is good text for a single value or a list of them, which needs no `Binding` to hold faults.
   * Gives undefined for anything else, and leaves that to `fromTexts`.
   */
  quickly(found: unknown, limits: Limits): unknown {
    const scalar = this.#quickScalar;
    if (!scalar) return undefined;
    if (scalar === this.shape) return typeof found === 'string' ? quickText(scalar, found, limits) : undefined;
    const isOne = typeof found === 'string' && !found.includes(',') && found === found.trim();
    if (!isOne && !(Array.isArray(found) && found.length > 1)) return undefined;
    const items: unknown[] = [];
    for (const text of isOne ? [found] : (found as unknown[])) {
      const item = typeof text === 'string' ? quickText(scalar, text, limits) : undefined;
      if (item === undefined) return undefined;
      items.push(item);
    }
    return items;
  }

  /** For one text, or the texts of a repeated name. */
  fromTexts(texts: Texts, name: string, limits: Limits): unknown {
    const { shape } = this;
    if (shape.kind === 'scalar')
      return this.fromData(typeof texts === 'string' ? texts : singleText(shape, texts), name, limits);
    if (shape.kind === 'any') return this.fromData(texts, name, limits);
    const values = typeof texts === 'string' ? [texts] : texts;
    const binding = new Binding({ source: this.#source, name }, limits);
    if (!isList(shape)) return this.#bind(FormNode.of(values), binding);
    const [first] = values;
    return this.#bind(
      values.length === 1 && typeof first === 'string' ? binding.split(first, shape.split) : values,
      binding,
    );
  }

  /** For a value that is not text from a request. */
  fromValue(value: unknown, name: string, limits: Limits): unknown {
    if (typeof value === 'string') return this.fromTexts(value, name, limits);
    if (typeof value === 'number' && !Number.isInteger(value) && this.shape.kind === 'scalar')
      return this.fromTexts(String(value), name, limits);
    const isOneForList = isList(this.shape) && value !== undefined && value !== null && typeof value !== 'object';
    const isListForText = this.shape.kind === 'scalar' && this.shape.isText && Array.isArray(value);
    return this.fromData(isOneForList ? [value] : isListForText ? value.join(',') : value, name, limits);
  }

  fromData(data: unknown, name: string, limits: Limits): unknown {
    return this.#bind(data, new Binding({ source: this.#source, name }, limits));
  }

  /** A default or a `@Value`. What is wrong with it is the developer's fault, found at mount where it can be. */
  declared(text: string, compiled: CompiledValue): () => unknown {
    const blame = (error: unknown): never => {
      if (!(error instanceof RequestError)) throw error;
      throw misdeclared(`The value of '${text}' ${describe(error)}`, 'Correct the value or the type');
    };
    const get = (): unknown => {
      try {
        const value = this.fromValue(compiled.evaluate(), '', DEFAULT_LIMITS);
        return value instanceof Promise ? value.catch(blame) : value;
      } catch (error) {
        return blame(error);
      }
    };
    if (!compiled.pure) return get;
    const value = get();
    if (value instanceof Promise) value.catch(ignore);
    // An object is made afresh for each request, since a handler may change it.
    return compiled.constant && Object(value) !== value ? () => value : get;
  }

  #bind(input: unknown, binding: Binding): unknown {
    return andThen(applyCheck(this.#check, bind(this.shape, input, binding), binding), (checked) => {
      binding.throwIfFaulty();
      return checked;
    });
  }
}

function quickText({ isText, converter }: ScalarShape, sent: string, limits: Limits): unknown {
  const text = isText ? sent : sent.trim();
  return text === '' || text.length > limits.digits ? undefined : tryConvert(converter, text);
}

function describe({ faults: [first] }: RequestError): string {
  return first?.code === 'constraint' ? `is refused: ${first.message}` : (first?.message ?? 'is refused');
}
