import { ConversionService } from '../binding/conversion/conversion-service.js';
import { fieldsOf } from '../binding/field.js';
import { hintFor } from '../binding/schema/hint.js';
import { expectationOf } from '../binding/shape.js';
import { CollectionType, isSchema, unwrap } from '../binding/types.js';
import { faults } from '../errors/faults.js';
import { RequestError } from '../errors/request-error.js';
import type { ArgumentResolver } from '../handler/argument-resolver.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import { andThen } from '../promises/maybe-promise.js';
import { valuesNamed } from '../http/multi-value-map.js';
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

/** Text in a file's place is the sign of a form that lacks its enctype, and is not passed over. */
export async function filesNamed(
  name: string,
  source: string,
  request: WebRequest,
): Promise<MultipartFile[] | undefined> {
  const files = valuesNamed((await request.multipart()).files, name);
  if (files || !valuesNamed(await request.parameters(), name)?.some(Boolean)) return files;
  throw new RequestError(faults.invalid({ source, name }, expectationOf({ kind: 'file' })));
}

abstract class ParameterResolver extends NamedValueResolver {
  protected readonly decorator = RequestParam;
  protected readonly source: string = 'parameter';
  protected override readonly location = 'parameter';

  protected lookUp(name: string, request: WebRequest, { takesFiles }: NamedValue): unknown {
    return takesFiles ? filesNamed(name, this.source, request) : request.parameter(name);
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

/** Whether a type is a class with declared fields, or a schema of objects. */
export function isModelType(parameter: MethodParameter): boolean {
  const type = unwrap(parameter.type);
  const conversions = parameter.services.get(ConversionService);
  if (isSchema(type)) return hintFor(type, conversions)?.isObjectOnly ?? true;
  return fieldsOf(type).length > 0 && !conversions.converterFor(type);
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
