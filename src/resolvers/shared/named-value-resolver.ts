import { ConversionService } from '../../binding/conversion/conversion-service.js';
import { expectationOf, isFiles, isList, isOpaqueClass, type Shape, shapeOf } from '../../binding/shape.js';
import { typeName, unwrap } from '../../binding/types.js';
import { misdeclared } from '../../errors/declaration-error.js';
import { faults } from '../../errors/faults.js';
import { RequestError } from '../../errors/request-error.js';
import type { ParameterDescription } from '../../handler/argument-resolver.js';
import type { MethodParameter } from '../../handler/method-parameter.js';
import { HttpHeaders } from '../../http/headers.js';
import { andThen, isThenable } from '../../http/maybe-promise.js';
import { MultiValueMap } from '../../http/multi-value-map.js';
import type { WebRequest } from '../../http/web-request.js';
import { ValueResolver } from '../../values/value-resolver.js';
import { declarationOf, type NamedValueDeclaration, type NamedValueDecorator } from './named-value-decorator.js';
import { type ParameterPlan, PlanningResolver } from './planning-resolver.js';
import { checkOf } from './valid.js';
import { type Texts, ValueConversion } from './value-conversion.js';

/** A parameter that takes one named value. */
export interface NamedValue<Extra = unknown> {
  readonly parameter: MethodParameter;
  /** What its decorator was given. */
  readonly options: NamedValueDeclaration<Extra>;
  readonly required: boolean;
  readonly takesList: boolean;
  readonly takesFiles: boolean;
}

/** Whether the parameter asks for all of a source's values, by having no name and a map's type. */
export function takesAll<Extra>(parameter: MethodParameter, decorator: NamedValueDecorator<Extra>): boolean {
  const declared = declarationOf(parameter, decorator);
  const { type } = parameter;
  return !!declared && declared.name === undefined && (type === Map || type === MultiValueMap || type === HttpHeaders);
}

/** The shape of a value that may be an object already: where the type offers no conversion, it is taken as it is. */
export function storedValueShape(parameter: MethodParameter, options: NamedValueDeclaration): Shape {
  const conversions = parameter.services.get(ConversionService);
  const type = unwrap(parameter.type);
  return type === undefined || isOpaqueClass(type, conversions) ? { kind: 'any' } : shapeOf(type, conversions, options);
}

/**
 * The pipeline of every named source: name → placeholders and expressions → look up → default or missing → convert
 * → validate → `afterResolve`. A source of your own gives its decorator, its name and `lookUp`.
 */
export abstract class NamedValueResolver<Extra = unknown> extends PlanningResolver {
  protected abstract readonly decorator: NamedValueDecorator<Extra>;
  /** Names the source in problem responses. Values from `header`, `cookie`, `session` and `attribute` are not echoed. */
  protected abstract readonly source: string;
  /** Where OpenAPI shows the value; by default nowhere. */
  protected readonly location: ParameterDescription['in'] | undefined = undefined;
  /** Set it for a source that holds objects rather than text. A parameter's type may then be any, or unknown. */
  protected readonly holdsObjects: boolean = false;

  /** Returns the text, the texts of a repeated name, undefined where it is absent, or a promise of one of these. */
  protected abstract lookUp(name: string, request: WebRequest, value: NamedValue<Extra>): unknown;

  protected afterResolve?(converted: unknown, name: string, request: WebRequest): void;

  /** Called at mount; throw a `DeclarationError` to stop it. The name is undefined where an expression gives it. */
  protected checkDeclaration?(name: string | undefined, value: NamedValue<Extra>): void;

  supportsParameter(parameter: MethodParameter): boolean {
    return parameter.hasDecorator(this.decorator) && !takesAll(parameter, this.decorator);
  }

  /** @internal */
  protected optionsOf(parameter: MethodParameter): NamedValueDeclaration<Extra> {
    return declarationOf(parameter, this.decorator) ?? ({} as NamedValueDeclaration<Extra>);
  }

  /** @internal */
  protected shapeOf(parameter: MethodParameter, options: NamedValueDeclaration<Extra>): Shape {
    if (this.holdsObjects) return storedValueShape(parameter, options);
    const shape = shapeOf(parameter.type, parameter.services.get(ConversionService), options);
    const item = isList(shape) ? shape.element : shape;
    const isFile = item.kind === 'file' && this.location === 'parameter';
    if (item.kind === 'scalar' || isFile || (item.kind === 'schema' && !item.hint?.isObjectOnly)) return shape;
    throw misdeclared(
      `One ${this.source} value cannot become ${typeName(parameter.type)}`,
      'Bind a Converter for the type, or take an object with @ModelAttribute or @RequestBody',
    );
  }

  /** @internal */
  protected plan(parameter: MethodParameter): ParameterPlan {
    const options = this.optionsOf(parameter);
    const values = parameter.services.get(ValueResolver);
    const { name: nameNow, isFixed } = compileName(options.name, parameter, values);
    const shape = this.shapeOf(parameter, options);
    const conversion = new ValueConversion(this.source, shape, checkOf(parameter, shape));
    const defaultText = options.defaultValue === undefined ? undefined : String(options.defaultValue);
    const compiledDefault = defaultText === undefined ? undefined : values.compile(defaultText);
    const defaultValue = compiledDefault && conversion.declared(defaultText!, compiledDefault);
    const hasDefault = defaultValue !== undefined || parameter.hasDefault;
    const required = !hasDefault && (options.required ?? true);
    const takesList = isList(shape) || (shape.kind === 'schema' && shape.hint?.takesList === true);
    const named: NamedValue<Extra> = { parameter, options, required, takesList, takesFiles: isFiles(shape) };
    this.checkDeclaration?.(isFixed ? nameNow() : undefined, named);

    const missing = (name: string): RequestError =>
      new RequestError(faults.missing({ source: this.source, name }, expectationOf(shape)));
    // A schema may have a default of its own, or allow undefined.
    const asksSchema = shape.kind === 'schema' && !hasDefault && options.required !== true;
    const whenAbsent = (name: string, request: WebRequest): unknown => {
      if (defaultValue) return defaultValue();
      if (asksSchema)
        return orRefused(() => conversion.fromData(undefined, name, request.limits), required && missing, name);
      if (required) throw missing(name);
      return undefined;
    };
    const isEmptyAbsent = hasDefault || !(takesList || (shape.kind === 'scalar' ? shape.isText : takesText(shape)));
    const convert = (found: unknown, name: string, request: WebRequest): unknown => {
      if (found === undefined || found === null) return whenAbsent(name, request);
      if (typeof found !== 'string' && (this.holdsObjects || !Array.isArray(found))) {
        return conversion.fromValue(found, name, request.limits);
      }
      const texts = found as Texts;
      const isAbsent =
        (typeof texts !== 'string' && texts.length === 0) || (isEmptyAbsent && conversion.isEmpty(texts));
      if (isAbsent) return whenAbsent(name, request);
      return conversion.fromTexts(texts, name, request.limits);
    };
    const hasAfterHook = this.afterResolve !== undefined;
    const finish = (found: unknown, name: string, request: WebRequest): unknown => {
      const value = conversion.quickly(found, request.limits) ?? convert(found, name, request);
      if (!hasAfterHook) return value;
      return andThen(value, (converted) => {
        this.afterResolve!(converted, name, request);
        return converted;
      });
    };

    return {
      resolve: (request) => {
        const name = nameNow();
        const found = this.lookUp(name, request, named);
        return isThenable(found) ? found.then((late) => finish(late, name, request)) : finish(found, name, request);
      },
      describe: () =>
        this.location && {
          in: this.location,
          name: nameNow(),
          required: required && !(asksSchema && acceptsUndefined(shape)),
          type: parameter.type,
          defaultValue: compiledDefault?.pure
            ? options.pattern
              ? compiledDefault.evaluate()
              : defaultValue!()
            : undefined,
          description: options.description,
          pattern: options.pattern,
        },
    };
  }
}

function takesText(shape: Shape): boolean {
  return shape.kind === 'any' || (shape.kind === 'schema' && (shape.hint?.takesText ?? true));
}

function acceptsUndefined(shape: Shape): boolean {
  const result = shape.kind === 'schema' ? shape.schema['~standard'].validate(undefined) : undefined;
  if (result instanceof Promise) result.catch(() => {});
  return result !== undefined && !(result instanceof Promise) && !result.issues;
}

/** Where the schema refuses undefined, the value is missing, or simply absent if it is not required. */
function orRefused(attempt: () => unknown, missing: false | ((name: string) => Error), name: string): unknown {
  const refused = (error: unknown): undefined => {
    if (!(error instanceof RequestError)) throw error;
    if (missing) throw missing(name);
    return undefined;
  };
  try {
    const value = attempt();
    return value instanceof Promise ? value.catch(refused) : value;
  } catch (error) {
    return refused(error);
  }
}

export function compileName(
  declared: string | undefined,
  parameter: MethodParameter,
  values: ValueResolver,
): { name: () => string; isFixed: boolean } {
  if (!declared) {
    const own = parameter.name;
    if (own === undefined) throw misdeclared('It has no name of its own', 'Give the decorator a name');
    return { name: () => own, isFixed: true };
  }
  const compiled = values.compile(declared);
  const name = (): string => {
    const value = compiled.evaluate();
    if ((typeof value === 'string' && value !== '') || typeof value === 'number') return String(value);
    throw misdeclared(`The name '${declared}' gives no text`, 'Correct the placeholder or expression');
  };
  const tried = compiled.pure ? name() : '';
  return compiled.constant ? { name: () => tried, isFixed: true } : { name, isFixed: false };
}
