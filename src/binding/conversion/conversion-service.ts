import { misdeclared } from '../../errors/declaration-error.js';
import { quiet } from '../../promises/maybe-promise.js';
import { registerTemporalClass, type TemporalClass, temporalKindOf } from '../stored-classes.js';
import { type Converter, isConverter, isEnum, isLiteralList, typeName } from '../types.js';
import { dateConverter, temporalConverter } from './dates.js';
import { BIGINT, NUMBER } from './numbers.js';
import { ABSOLUTE_URL, BOOLEAN, choiceConverter, enumMembers, LOCALE, STRING, TIME_ZONE } from './scalars.js';

const BUILT_IN: readonly Converter[] = [
  STRING,
  NUMBER,
  BIGINT,
  BOOLEAN,
  ABSOLUTE_URL,
  LOCALE,
  TIME_ZONE,
  { ...dateConverter(), type: Date },
];

/** Knows how each single value is read from text, for every source alike. */
export class ConversionService {
  readonly #converters: readonly Converter[];

  /** The given converters come before the built-in ones. */
  constructor(converters: readonly Converter[] = []) {
    const aimless = converters.find(({ type }) => type === undefined);
    if (aimless) {
      throw misdeclared(`The bound converter for "${aimless.expected}" has no type`, 'Set type to the class it serves');
    }
    this.#converters = [...converters, ...BUILT_IN];
  }

  /** Undefined for a type that is not a single value. */
  converterFor(type: unknown, pattern?: string): Converter | undefined {
    if (pattern !== undefined) {
      const converter = type === Date ? dateConverter(pattern) : this.#temporal(type, pattern);
      if (converter || !this.converterFor(type)) return converter;
      throw misdeclared(`${typeName(type)} takes no pattern`, 'Remove it, or use Date or a Temporal date or time');
    }
    const registered = this.#converters.find((converter) => converter.type === type);
    if (registered) return registered;
    if (isConverter(type)) return type;
    if (isLiteralList(type)) return choiceConverter(type.map((value) => [String(value), value]));
    return isEnum(type) ? choiceConverter(enumMembers(type)) : this.#temporal(type);
  }

  #temporal(type: unknown, pattern?: string): Converter | undefined {
    const kind = typeof type === 'function' ? temporalKindOf(type.prototype) : undefined;
    if (kind === undefined) return undefined;
    registerTemporalClass(kind, type);
    return temporalConverter(kind, type as TemporalClass, pattern);
  }
}

/** A converter that throws has refused its text. */
export function tryConvert(converter: Converter, text: string): unknown {
  try {
    const value = converter.convert(text);
    return typeof value === 'object' && value instanceof Promise ? quiet(value) : value;
  } catch {
    return undefined;
  }
}
