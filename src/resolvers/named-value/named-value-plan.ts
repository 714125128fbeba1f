import { expectationOf, isFiles, isList, type Shape } from '../../binding/shape.js';
import { faults } from '../../errors/faults.js';
import { RequestError } from '../../errors/request-error.js';
import type { ParameterDescription } from '../../handler/argument-resolver.js';
import type { MethodParameter } from '../../handler/method-parameter.js';
import type { Limits } from '../../http/limits.js';
import { ignore } from '../../promises/maybe-promise.js';
import type { CompiledValue } from '../../values/expression-evaluator.js';
import { ValueResolver } from '../../values/value-resolver.js';
import { DeclaredName } from './declared-name.js';
import type { NamedValue, NamedValueDeclaration } from './named-value-decorator.js';
import { checkOf } from '../typing/valid.js';
import { type Texts, ValueConversion } from './value-conversion.js';

/** Turns what was found under a name into the argument: default or missing, then conversion and validation. */
export class NamedValuePlan<Extra> implements NamedValue<Extra> {
  readonly parameter: MethodParameter;
  readonly options: NamedValueDeclaration<Extra>;
  readonly name: DeclaredName;
  readonly required: boolean;
  readonly takesList: boolean;
  readonly takesFiles: boolean;
  readonly #source: string;
  readonly #holdsObjects: boolean;
  readonly #conversion: ValueConversion;
  readonly #default: { readonly compiled: CompiledValue; readonly get: () => unknown } | undefined;
  readonly #isEmptyAbsent: boolean;
  /** A schema may have a default of its own, or allow undefined. */
  readonly #asksSchema: boolean;

  constructor(
    parameter: MethodParameter,
    options: NamedValueDeclaration<Extra>,
    shape: Shape,
    source: string,
    holdsObjects: boolean,
  ) {
    this.parameter = parameter;
    this.options = options;
    this.name = new DeclaredName(options.name, parameter);
    this.#source = source;
    this.#holdsObjects = holdsObjects;
    this.#conversion = new ValueConversion(source, shape, checkOf(parameter, shape));
    if (options.defaultValue !== undefined) {
      const text = String(options.defaultValue);
      const compiled = parameter.services.get(ValueResolver).compile(text);
      this.#default = { compiled, get: this.#conversion.declared(text, compiled) };
    }
    const hasDefault = this.#default !== undefined || parameter.hasDefault;
    this.required = !hasDefault && (options.required ?? true);
    this.takesList = isList(shape) || (shape.kind === 'schema' && shape.hint?.takesList === true);
    this.takesFiles = isFiles(shape);
    this.#isEmptyAbsent = hasDefault || !(this.takesList || this.#conversion.takesText);
    this.#asksSchema = shape.kind === 'schema' && !hasDefault && options.required !== true;
  }

  convert(found: unknown, name: string, limits: Limits): unknown {
    const conversion = this.#conversion;
    const quick = conversion.quickly(found, limits);
    if (quick !== undefined) return quick;
    if (found === undefined || found === null) return this.#whenAbsent(name, limits);
    const isTexts = typeof found === 'string' || (Array.isArray(found) && !this.#holdsObjects);
    if (!isTexts) return conversion.fromValue(found, name, limits);
    const texts = found as Texts;
    const isAbsent =
      (typeof texts !== 'string' && texts.length === 0) || (this.#isEmptyAbsent && conversion.isEmpty(texts));
    return isAbsent ? this.#whenAbsent(name, limits) : conversion.fromTexts(texts, name, limits);
  }

  describe(location: ParameterDescription['in']): ParameterDescription {
    const { description, pattern } = this.options;
    const shown = this.#default?.compiled.pure ? this.#default : undefined;
    return {
      in: location,
      name: this.name.now(),
      required: this.required && !(this.#asksSchema && acceptsUndefined(this.#conversion.shape)),
      type: this.parameter.type,
      // Converted, a date would lose the form that its pattern asks for.
      defaultValue: pattern ? shown?.compiled.evaluate() : shown?.get(),
      description,
      pattern,
    };
  }

  #whenAbsent(name: string, limits: Limits): unknown {
    if (this.#default) return this.#default.get();
    if (!this.#asksSchema) return this.#nothing(name);
    const refused = (error: unknown): undefined => {
      if (!(error instanceof RequestError)) throw error;
      return this.#nothing(name);
    };
    try {
      const value = this.#conversion.fromData(undefined, name, limits);
      return value instanceof Promise ? value.catch(refused) : value;
    } catch (error) {
      return refused(error);
    }
  }

  #nothing(name: string): undefined {
    if (!this.required) return undefined;
    throw new RequestError(faults.missing({ source: this.#source, name }, expectationOf(this.#conversion.shape)));
  }
}

function acceptsUndefined(shape: Shape): boolean {
  const result = shape.kind === 'schema' ? shape.schema['~standard'].validate(undefined) : undefined;
  if (result instanceof Promise) result.catch(ignore);
  return result !== undefined && !(result instanceof Promise) && !result.issues;
}
