import { readingFor } from '../../binding/form/field-sources.js';
import { checkConstructible } from '../../binding/shapes/constructible.js';
import { ANY, type Shape } from '../../binding/shapes/shape.js';
import { shapesIn } from '../../binding/shapes/shapes.js';
import { holds } from '../../binding/shapes/traits.js';
import { type Separator, separatorOf, typeName, unwrap } from '../../binding/types.js';
import { misdeclared } from '../../errors/declaration-error.js';
import { Refusal } from '../../errors/refusal.js';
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
  const shapes = shapesIn(parameter.services);
  const type = unwrap(parameter.type);
  return type === undefined || shapes.isUnconvertedClass(type) ? ANY : shapes.of(type, { pattern: options.pattern });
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
    const shape = shapesIn(parameter.services).of(parameter.type, { pattern: options.pattern });
    const isAnything = (shape.kind === 'list' ? shape.element : shape).kind === 'any';
    if (isAnything || (this.location !== 'parameter' && holds(shape, ({ kind }) => kind === 'file'))) {
      throw misdeclared(
        `One ${this.source} value cannot become ${typeName(parameter.type)}`,
        'Bind a Converter for the type, or take an object with @ModelAttribute or @RequestBody',
      );
    }
    checkConstructible(shape);
    return shape;
  }

  /** @internal What is left to split a value on, once it has been looked up. */
  protected separatorOf({ split }: NamedValueDeclaration<Extra>): Separator | false {
    return separatorOf(split);
  }

  /** @internal */
  protected plan(parameter: MethodParameter): ParameterPlan {
    const options = this.optionsOf(parameter);
    const shape = this.shapeOf(parameter, options);
    const { source, holdsObjects } = this;
    const separator = this.separatorOf(options);
    const reading = readingFor(source, shape, separator);
    const plan = new NamedValuePlan(parameter, options, shape, { source, holdsObjects, separator, reading });
    this.checkDeclaration?.(plan.name.fixed, plan);
    const hasAfterHook = this.afterResolve !== undefined;
    const finish = (found: unknown, name: string, request: WebRequest): unknown => {
      const value = plan.convert(found, name, request);
      if (!hasAfterHook) return value;
      return andThen(value, (converted) => {
        if (!(converted instanceof Refusal)) this.afterResolve!(converted, name, request);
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
