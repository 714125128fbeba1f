import type { TextReading } from '../../binding/form/field-sources.js';
import { FormNode, isBlank, type Sent } from '../../binding/form/form-node.js';
import { type Shape, unwrapped } from '../../binding/shapes/shape.js';
import { expectationOf, optionsOf, takesList, takesOnlyFiles, takesText } from '../../binding/shapes/traits.js';
import { type Separator, separatorOf } from '../../binding/types.js';
import { faults } from '../../errors/faults.js';
import { Refusal } from '../../errors/refusal.js';
import { requestError } from '../../errors/request-error.js';
import type { ParameterDescription } from '../../handler/argument-resolver.js';
import type { MethodParameter } from '../../handler/method-parameter.js';
import type { Limits } from '../../http/limits.js';
import type { WebRequest } from '../../request/web-request.js';
import type { CompiledValue } from '../../values/expression-evaluator.js';
import { ValueResolver } from '../../values/value-resolver.js';
import type { Bound } from '../typing/argument-binder.js';
import { DeclaredName } from './declared-name.js';
import type { NamedValue, NamedValueDeclaration } from './named-value-decorator.js';
import { ValueConversion } from './value-conversion.js';

/** What a plan needs to know of where its value is found. */
export interface NamedSource {
  readonly source: string;
  readonly holdsObjects: boolean;
  /** What is left to split a value on, once it has been looked up. */
  readonly separator: Separator | false;
  readonly reading: TextReading;
}

/** Turns what was found under a name into the argument: default or missing, then conversion and validation. */
export class NamedValuePlan<Extra> implements NamedValue<Extra> {
  readonly parameter: MethodParameter;
  readonly options: NamedValueDeclaration<Extra>;
  readonly shape: Shape;
  readonly name: DeclaredName;
  readonly required: boolean;
  readonly takesList: boolean;
  readonly takesFiles: boolean;
  finder: NamedValue['finder'];
  readonly #source: NamedSource;
  readonly #conversion: ValueConversion;
  readonly #default: { readonly compiled: CompiledValue; readonly get: () => Bound } | undefined;
  readonly #takesText: boolean;
  readonly #isEmptyAbsent: boolean;
  /** A schema may have a default of its own, or allow undefined. */
  readonly #asksSchema: boolean;

  constructor(parameter: MethodParameter, options: NamedValueDeclaration<Extra>, shape: Shape, source: NamedSource) {
    this.parameter = parameter;
    this.options = options;
    this.shape = shape;
    this.name = new DeclaredName(options.name, parameter);
    this.#source = source;
    this.#conversion = new ValueConversion(parameter, shape, { ...source, secret: options.secret });
    if (options.defaultValue !== undefined) {
      const text = String(options.defaultValue);
      const compiled = parameter.services.get(ValueResolver).compile(text);
      this.#default = { compiled, get: this.#conversion.declared(text, compiled) };
    }
    const hasDefault = this.#default !== undefined || parameter.hasDefault;
    this.required = !hasDefault && (options.required ?? true);
    this.takesList = takesList(shape);
    this.takesFiles = takesOnlyFiles(shape);
    this.#takesText = takesText(shape);
    const readerSeesToIt = shape.kind === 'scalar' && shape.type !== String;
    const hasEmptyValue = this.takesList || this.#takesText || unwrapped(shape).nullable;
    this.#isEmptyAbsent = !readerSeesToIt && (hasDefault || !hasEmptyValue);
    this.#asksSchema = shape.kind === 'schema' && !hasDefault && options.required !== true;
  }

  convert(found: unknown, name: string, request: WebRequest): Bound {
    if (typeof found === 'string') return this.#fromText(this.#source.reading(found, name, request), name, request);
    if (found === undefined || found === null) return this.#whenAbsent(name, request.limits);
    if (found instanceof FormNode) return this.#fromText(found, name, request);
    if (!Array.isArray(found) || this.#source.holdsObjects)
      return this.#conversion.fromValue(found, name, request.limits);
    if (found.length === 0) return this.#whenAbsent(name, request.limits);
    if (found.every((item) => typeof item === 'string')) {
      return this.#fromText(this.#source.reading(found, name, request), name, request);
    }
    return this.#conversion.fromValue(this.takesList ? found : found[0], name, request.limits);
  }

  describe(location: ParameterDescription['in']): ParameterDescription {
    const { description, pattern, split } = this.options;
    const shown = this.#default?.compiled.pure ? this.#default : undefined;
    return {
      in: location,
      name: this.name.now(),
      required: this.required && !(this.#asksSchema && mayBeAbsent(this.shape)),
      type: this.parameter.type,
      // Converted, a date would lose the form that its pattern asks for.
      defaultValue: pattern ? shown?.compiled.evaluate() : shown?.get(),
      description,
      pattern,
      separator: separatorOf(split),
    };
  }

  #fromText(sent: Sent, name: string, request: WebRequest): Bound {
    const { limits } = request;
    if (this.#isEmptyAbsent && isBlank(sent, !this.#takesText)) return this.#whenAbsent(name, limits);
    const value = this.#conversion.fromText(sent, name, limits, request);
    return value === undefined && this.shape.kind !== 'schema' ? this.#whenAbsent(name, limits) : value;
  }

  #whenAbsent(name: string, limits: Limits): Bound {
    if (this.#default) return this.#default.get();
    if (!this.#asksSchema) return this.#nothing(name);
    const orNothing = (value: Awaited<Bound>): Bound =>
      value === undefined && !mayBeAbsent(this.shape) ? this.#nothing(name) : value;
    const value = this.#conversion.fromNothing(name, limits);
    return value instanceof Promise ? value.then(orNothing) : orNothing(value);
  }

  #nothing(name: string): Refusal | undefined {
    if (!this.required) return undefined;
    return new Refusal(requestError(faults.missing({ source: this.#source.source, name }, expectationOf(this.shape))));
  }
}

function mayBeAbsent(shape: Shape): boolean {
  return unwrapped(shape).optional || optionsOf(shape).some((option) => option.kind === 'any' && !option.isUndescribed);
}
