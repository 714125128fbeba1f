import type { FieldSource } from '../binding/field.js';
import { FAULT_SOURCES } from '../binding/form/field-sources.js';
import { ModelSource } from '../binding/form/model-source.js';
import type { RequestForm } from '../binding/form/request-form.js';
import { checkConstructible } from '../binding/shapes/constructible.js';
import { shapesIn } from '../binding/shapes/shapes.js';
import { type Infer, typeName, type TypeRef, unwrap } from '../binding/types.js';
import { misdeclared } from '../errors/declaration-error.js';
import { faults } from '../errors/faults.js';
import { Refusal } from '../errors/refusal.js';
import { requestError } from '../errors/request-error.js';
import { declarationOf } from '../handler/controller.js';
import type { HandlerDecorator } from '../handler/mapping.js';
import { methodMetadata, type MethodMetadata } from '../handler/metadata.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import { type CheckedDecorator, decorateParameter } from '../handler/parameter-decorator.js';
import { type ParameterPlan, PlanningResolver } from '../handler/planning-resolver.js';
import { ADVICE } from '../handler/settings.js';
import { andThen } from '../promises/maybe-promise.js';
import type { WebRequest } from '../request/web-request.js';
import { BoundArgument } from './typing/bound-argument.js';
import { isModelType } from './typing/model-type.js';
import { Valid } from './typing/valid.js';

export interface ModelAttributeOptions<Type = TypeRef> {
  /** A class with `@Field`s, or a Standard Schema. */
  readonly type?: Type;
  /** With false, the model's attribute arrives untouched by the request; on a method, for every handler. Default: true. */
  readonly binding?: boolean;
  /** The only place that its fields are read from, unless they name their own. Default: query, form and path. */
  readonly from?: FieldSource;
}

type ModelAttributeDecorator<Type> = HandlerDecorator & CheckedDecorator<Infer<Type>>;

/**
 * On a parameter: an object bound from parameters, files and path variables, on top of the model's attribute of that
 * name. On a method: makes that attribute before each of the controller's handlers. The name is by default the
 * parameter's or the method's own.
 *
 * @example search(@ModelAttribute() filter: Filter)
 */
export function ModelAttribute<const Type extends TypeRef = never>(
  name?: string,
  options?: ModelAttributeOptions<Type>,
): ModelAttributeDecorator<Type>;
export function ModelAttribute<const Type extends TypeRef = never>(
  options: ModelAttributeOptions<Type>,
): ModelAttributeDecorator<Type>;
export function ModelAttribute(first?: string | ModelAttributeOptions, second?: ModelAttributeOptions): unknown {
  const [name, options = {}] = typeof first === 'object' ? [undefined, first] : [first, second];
  const use = { decorator: ModelAttribute, name: 'ModelAttribute', source: true, type: options.type };
  return (target: object, key: string | symbol, place: number | PropertyDescriptor): void => {
    if (typeof place === 'number') decorateParameter({ ...use, args: [name, options] })(target, key, place);
    else methodMetadata(target, key).modelAttribute = { name, binding: options.binding };
  };
}

/** What the methods of the advice and the controller declare that make the attribute of a name. */
function makersOf(
  name: string,
  { handler, services }: MethodParameter,
): NonNullable<MethodMetadata['modelAttribute']>[] {
  return [...services.get(ADVICE).map(({ service }) => service), handler.controller]
    .flatMap((type) => declarationOf(type).modelMethods)
    .filter(({ modelAttribute, key }) => (modelAttribute?.name ?? String(key)) === name && key !== handler.methodName)
    .map(({ modelAttribute }) => modelAttribute!);
}

abstract class ModelBindingResolver extends PlanningResolver {
  /** @internal */
  protected plan(parameter: MethodParameter): ParameterPlan {
    const args = parameter.decorators.find((use) => use.decorator === ModelAttribute)?.args ?? [];
    const [given, { binding = true, from } = {}] = args as [string?, ModelAttributeOptions?];
    const name = given ?? parameter.name ?? typeName(parameter.type).replace(/^./, (first) => first.toLowerCase());
    const isKept = parameter.handler.route.sessionAttributes.includes(name);
    const attributeOf = (request: WebRequest, required: boolean): unknown => {
      const existing = request.model.get(name);
      if (existing !== undefined || !required) return existing;
      throw requestError(faults.missing({ source: isKept ? 'session' : 'attribute', name }, 'an earlier step'));
    };
    const makers = makersOf(name, parameter);
    const binds = binding && makers.every((maker) => maker.binding !== false);
    if (!binds && !parameter.hasDecorator(Valid)) return { resolve: (request) => attributeOf(request, true) };

    const shape = shapesIn(parameter.services).of(parameter.type);
    if (!isModelType(parameter)) {
      throw misdeclared(
        `${typeName(parameter.type)} is no model`,
        'Use a class with @Field()s or a schema of an object',
      );
    }
    const source = new ModelSource(shape, from);
    const argument = new BoundArgument(parameter, shape, { source: FAULT_SOURCES[from ?? 'query'] });
    if (!binds) return { resolve: (request) => argument.untouched(attributeOf(request, true), request) };
    if (!isKept && makers.length === 0) checkConstructible(shape);
    const bindTo = (request: WebRequest, form: RequestForm): unknown => {
      const existing = attributeOf(request, isKept);
      return andThen(argument.text(source.sentIn(form, request), request, { form, existing }), (value) => {
        if (!(value instanceof Refusal)) request.model.set(name, value);
        return value;
      });
    };
    return {
      resolve: (request) => source.open(request, (form) => bindTo(request, form)),
      describe: () => ({ in: 'model', type: parameter.type, from }),
    };
  }
}

export class ModelAttributeResolver extends ModelBindingResolver {
  supportsParameter(parameter: MethodParameter): boolean {
    return parameter.hasDecorator(ModelAttribute);
  }
}

/** Takes a model with no decorator, as a model attribute. */
export class ImplicitModelResolver extends ModelBindingResolver {
  supportsParameter(parameter: MethodParameter): boolean {
    return !shapesIn(parameter.services).isUndeclaredClass(unwrap(parameter.type)) && this.supportsLeftOver(parameter);
  }

  /** A class that is a model only by its rules may be one that a resolver of the application's gives. */
  supportsLeftOver(parameter: MethodParameter): boolean {
    return !parameter.hasSource && isModelType(parameter);
  }
}
