import { ConversionService } from '../binding/conversion/conversion-service.js';
import { FormNode } from '../binding/form-node.js';
import { type Shape, shapeOf } from '../binding/shape.js';
import { type Infer, typeName, type TypeRef } from '../binding/types.js';
import { misdeclared } from '../errors/declaration-error.js';
import { faults } from '../errors/faults.js';
import { RequestError } from '../errors/request-error.js';
import type { HandlerDecorator } from '../handler/mapping.js';
import { methodMetadata } from '../handler/metadata.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import { type CheckedDecorator, decorateParameter } from '../handler/parameter-decorator.js';
import { andThen } from '../promises/maybe-promise.js';
import { MULTIPART_TYPE } from '../http/media-type.js';
import type { MultiValueMap } from '../http/multi-value-map.js';
import type { MultipartRequest } from '../http/multipart/multipart-request.js';
import type { WebRequest } from '../request/web-request.js';
import { isModelType } from './request-param.js';
import { BoundArgument } from './typing/bound-argument.js';
import { type ParameterPlan, PlanningResolver } from '../handler/planning-resolver.js';
import { Valid } from './typing/valid.js';

export interface ModelAttributeOptions<Type = TypeRef> {
  /** A class with `@Field`s, or a Standard Schema. */
  readonly type?: Type;
  /** With false, the model's attribute arrives untouched by the request. Default: true. */
  readonly binding?: boolean;
}

type ModelAttributeDecorator<Type> = HandlerDecorator & CheckedDecorator<Infer<Type>>;

const PLACE = { source: 'parameter' };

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
    else methodMetadata(target, key).modelAttribute = { name };
  };
}

/** Which names are the root's fields; undefined for a schema that does not tell. */
function fieldNamesOf(shape: Shape): ((name: string) => boolean) | undefined {
  if (shape.kind === 'schema') return shape.hint && ((name) => shape.hint!.properties.has(name));
  const names = new Set(shape.kind === 'model' ? shape.fields.map(({ name }) => name) : []);
  return (name) => names.has(name);
}

abstract class ModelBindingResolver extends PlanningResolver {
  /** @internal */
  protected plan(parameter: MethodParameter): ParameterPlan {
    const args = parameter.decorators.find((use) => use.decorator === ModelAttribute)?.args ?? [];
    const [given, options] = args as [string?, ModelAttributeOptions?];
    const name = given ?? parameter.name ?? typeName(parameter.type).replace(/^./, (first) => first.toLowerCase());
    const isKept = parameter.handler.route.sessionAttributes.includes(name);
    const attributeOf = (request: WebRequest, required: boolean): unknown => {
      const existing = request.model.get(name);
      if (existing !== undefined || !required) return existing;
      throw new RequestError(faults.missing({ source: isKept ? 'session' : 'attribute', name }, 'an earlier step'));
    };
    const binds = options?.binding ?? true;
    if (!binds && !parameter.hasDecorator(Valid)) return { resolve: (request) => attributeOf(request, true) };

    const shape = shapeOf(parameter.type, parameter.services.get(ConversionService));
    if (!isModelType(parameter)) {
      throw misdeclared(
        `${typeName(parameter.type)} is no model`,
        'Use a class with @Field()s or a schema of an object',
      );
    }
    const argument = new BoundArgument(parameter, shape);
    const declares = fieldNamesOf(shape);
    if (!binds) {
      const nothing = FormNode.of([]);
      return { resolve: (request) => argument.bind(nothing, PLACE, request, attributeOf(request, true)) };
    }
    const bindTo = (request: WebRequest, parameters: MultiValueMap, multipart?: MultipartRequest): unknown => {
      const form = { parameters, files: multipart?.files, pathVariables: request.pathVariables };
      const input = FormNode.from(form, declares, request.limits);
      return andThen(argument.bind(input, PLACE, request, attributeOf(request, isKept), parameters), (value) => {
        request.model.set(name, value);
        return value;
      });
    };
    return {
      resolve: (request) =>
        andThen(request.parameters(), (parameters) =>
          request.openedBody?.mediaType.type === MULTIPART_TYPE && parameters !== request.query
            ? request.multipart().then((multipart) => bindTo(request, parameters, multipart))
            : bindTo(request, parameters),
        ),
      describe: () => ({ in: 'model', type: parameter.type }),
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
    return !parameter.hasSource && isModelType(parameter);
  }
}
