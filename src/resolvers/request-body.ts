import { expectationOf } from '../binding/shapes/traits.js';
import type { TypeRef } from '../binding/types.js';
import { BODY, faults } from '../errors/faults.js';
import { requestError } from '../errors/request-error.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import { decorateParameter, type GuardedDecorator } from '../handler/parameter-decorator.js';
import type { JsonOptions } from '../handler/settings.js';
import { MultiValueMap } from '../http/multi-value-map.js';
import { MultipartRequest } from '../http/multipart/multipart-request.js';
import { andThen } from '../promises/maybe-promise.js';
import type { WebRequest } from '../request/web-request.js';
import type { TrapsOf } from '../strict/traps.js';
import { FormBody } from './message/form-body.js';
import { MessageReader } from './message/message-reader.js';
import { namedTypesOf } from './message/named-types.js';
import { BoundArgument } from './typing/bound-argument.js';
import { strictnessesOf } from './typing/strictness.js';
import type { Argument, NamedValueOptions } from './named-value/named-value-decorator.js';
import { type ParameterPlan, PlanningResolver } from '../handler/planning-resolver.js';

export type RequestBodyOptions<Type = TypeRef, Required = boolean> = Pick<
  NamedValueOptions<Type, Required>,
  'type' | 'required' | 'description'
> &
  JsonOptions;

/**
 * The body, read by the message converter for its Content-Type. A string gets its text, a `Buffer` its bytes, a
 * `MultiValueMap` a form's fields and `Object` any JSON.
 *
 * @example create(@RequestBody({ type: [Item] }) items: Item[])
 */
export function RequestBody<const Type extends TypeRef = never, Required extends boolean = true>(
  options: RequestBodyOptions<Type, Required> = {},
): GuardedDecorator<Argument<Type, Required>, TrapsOf<Type, Required>> {
  const { type } = options;
  return decorateParameter({
    decorator: RequestBody,
    name: 'RequestBody',
    source: true,
    args: [options],
    type,
  }) as never;
}

export function planBody(
  parameter: MethodParameter,
  type: unknown,
  required: boolean,
  options: RequestBodyOptions = {},
): ParameterPlan {
  parameter.handler.claimBody(parameter, 'whole');
  const reader = new MessageReader(parameter, type, namedTypesOf(parameter));
  const argument = new BoundArgument(parameter, reader.shape, BODY);
  const { json, other } = strictnessesOf(parameter, options);
  const formBody = reader.formTypes.length > 0 ? new FormBody(reader.shape, argument, other) : undefined;
  const bind = (data: unknown, request: WebRequest): unknown => {
    if (formBody && (data instanceof MultiValueMap || data instanceof MultipartRequest)) {
      return formBody.bind(data as MultiValueMap | MultipartRequest, request);
    }
    return argument.data(data, request, reader.isJson(request.bodySource.mediaType.type) ? json : other);
  };
  const unknownFields = json.refusesUnknown ? 'refuse' : 'ignore';
  const present = (value: unknown): unknown => {
    if (value === undefined && required) throw requestError(faults.missing(BODY, expectationOf(reader.shape)));
    return value;
  };
  return {
    resolve: (request) =>
      reader.readBody(request, (data) =>
        data === undefined || data === null ? present(undefined) : andThen(bind(data, request), present),
      ),
    describe: () => ({ in: 'body', type, required, description: options.description, unknownFields }),
  };
}

export class RequestBodyResolver extends PlanningResolver {
  supportsParameter(parameter: MethodParameter): boolean {
    return parameter.hasDecorator(RequestBody);
  }

  /** @internal */
  protected plan(parameter: MethodParameter): ParameterPlan {
    const [options] = parameter.decoratorArguments(RequestBody) as [RequestBodyOptions];
    return planBody(parameter, parameter.type, (options.required ?? true) && !parameter.hasDefault, options);
  }
}
