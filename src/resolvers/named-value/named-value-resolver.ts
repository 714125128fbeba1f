import { ConversionService } from '../../binding/conversion/conversion-service.js';
import { isList, isOpaqueClass, type Shape, shapeOf } from '../../binding/shape.js';
import { typeName, unwrap } from '../../binding/types.js';
import { misdeclared } from '../../errors/declaration-error.js';
import type { ParameterDescription } from '../../handler/argument-resolver.js';
import type { MethodParameter } from '../../handler/method-parameter.js';
import { HttpHeaders } from '../../http/headers.js';
import { andThen, isThenable } from '../../promises/maybe-promise.js';
import { MultiValueMap } from '../../http/multi-value-map.js';
import type { WebRequest } from '../../request/web-request.js';
import {
  declarationOf,
  type NamedValue,
  type NamedValueDeclaration,
  type NamedValueDecorator,
} from './named-value-decorator.js';
import { NamedValuePlan } from './named-value-plan.js';
import { type ParameterPlan, PlanningResolver } from '../../handler/planning-resolver.js';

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
    const plan = new NamedValuePlan(
      parameter,
      options,
      this.shapeOf(parameter, options),
      this.source,
      this.holdsObjects,
    );
    this.checkDeclaration?.(plan.name.fixed, plan);
    const hasAfterHook = this.afterResolve !== undefined;
    const finish = (found: unknown, name: string, request: WebRequest): unknown => {
      const value = plan.convert(found, name, request.limits);
      if (!hasAfterHook) return value;
      return andThen(value, (converted) => {
        this.afterResolve!(converted, name, request);
        return converted;
      });
    };
    return {
      resolve: (request) => {
        const name = plan.name.now();
        const found = this.lookUp(name, request, plan);
        return isThenable(found) ? found.then((late) => finish(late, name, request)) : finish(found, name, request);
      },
      describe: () => this.location && plan.describe(this.location),
    };
  }
}
