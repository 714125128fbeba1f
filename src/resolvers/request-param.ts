import { ConversionService } from '../binding/conversion/conversion-service.js';
import { CollectionType, isSchema, unwrap } from '../binding/types.js';
import type { ArgumentResolver } from '../handler/argument-resolver.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import { andThen } from '../promises/maybe-promise.js';
import { MultipartFile } from '../http/multipart/multipart-file.js';
import type { WebRequest } from '../request/web-request.js';
import { asDeclaredMap } from './named-value/declared-map.js';
import {
  createNamedValueDecorator,
  type NamedValueDeclaration,
  type NamedValue,
  type NamedValueDecorator,
} from './named-value/named-value-decorator.js';
import { NamedValueResolver, takesAll } from './named-value/named-value-resolver.js';
import { ParameterFinder } from './parameter-finder.js';
import { isModelType } from './typing/model-type.js';

/**
 * A value from the query, a form or a multipart body, or an uploaded file. With no name on a `Map` or a
 * `MultiValueMap`, all the text values.
 *
 * @example list(@RequestParam('size', { type: Int, defaultValue: 20 }) size: number)
 */
export const RequestParam: NamedValueDecorator = createNamedValueDecorator('RequestParam');

/** The type of a list's or set's items, or else the type itself. */
export function itemTypeOf(reference: unknown): unknown {
  const type = unwrap(reference);
  if (type instanceof CollectionType && type.kind === 'set') return unwrap(type.element);
  return Array.isArray(type) && Object(type[0]) === type[0] ? unwrap(type[0]) : type;
}

abstract class ParameterResolver extends NamedValueResolver {
  protected readonly decorator = RequestParam;
  protected readonly source: string = 'parameter';
  protected override readonly location = 'parameter';

  protected lookUp(name: string, request: WebRequest, value: NamedValue): unknown {
    return (value.finder ??= new ParameterFinder(value.shape, this.source)).find(name, request);
  }

  protected override checkDeclaration(_name: string | undefined, { parameter, takesFiles }: NamedValue): void {
    if (takesFiles) parameter.handler.claimBody(parameter, 'parts');
  }
}

/** Takes `@RequestParam`, and a `MultipartFile` with no decorator. */
export class RequestParamResolver extends ParameterResolver {
  override supportsParameter(parameter: MethodParameter): boolean {
    return super.supportsParameter(parameter) || (!parameter.hasSource && itemTypeOf(parameter.type) === MultipartFile);
  }

  /** @internal */
  protected override optionsOf(parameter: MethodParameter): NamedValueDeclaration {
    return parameter.hasSource ? super.optionsOf(parameter) : { required: false };
  }
}

export class RequestParamMapResolver implements ArgumentResolver {
  supportsParameter(parameter: MethodParameter): boolean {
    return takesAll(parameter, RequestParam);
  }

  resolveArgument(parameter: MethodParameter, request: WebRequest): unknown {
    return andThen(request.parameters(), (all) => asDeclaredMap(all, parameter));
  }
}

/** Takes a single value or list with no decorator, as an optional request parameter of the parameter's own name. */
export class ImplicitParamResolver extends ParameterResolver {
  override supportsParameter(parameter: MethodParameter): boolean {
    if (parameter.hasSource || isModelType(parameter)) return false;
    const type = itemTypeOf(parameter.type);
    // A bare Array or Set is taken too, so that the fault can ask for the type of its items.
    return (
      type === Array || type === Set || isSchema(type) || !!parameter.services.get(ConversionService).converterFor(type)
    );
  }

  /** @internal */
  protected override optionsOf(): NamedValueDeclaration {
    return { required: false };
  }
}
