import { expectationOf } from '../binding/shape.js';
import type { TypeRef } from '../binding/types.js';
import { BODY, faults } from '../errors/faults.js';
import { RequestError } from '../errors/request-error.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import { type CheckedDecorator, decorateParameter } from '../handler/parameter-decorator.js';
import { andThen } from '../promises/maybe-promise.js';
import { BoundArgument } from './typing/bound-argument.js';
import { MessageReader } from './message/message-reader.js';
import type { Argument, NamedValueOptions } from './named-value/named-value-decorator.js';
import { type ParameterPlan, PlanningResolver } from '../handler/planning-resolver.js';

export type RequestBodyOptions<Type = TypeRef, Required = boolean> = Pick<
  NamedValueOptions<Type, Required>,
  'type' | 'required' | 'description'
>;

/**
 * The body, read by the message converter for its Content-Type. A string gets its text, a `Buffer` its bytes, a
 * `MultiValueMap` a form's fields and `Object` any JSON.
 *
 * @example create(@RequestBody({ type: [Item] }) items: Item[])
 */
export function RequestBody<const Type extends TypeRef = never, Required extends boolean = true>(
  options: RequestBodyOptions<Type, Required> = {},
): CheckedDecorator<Argument<Type, Required>> {
  const { type } = options;
  return decorateParameter({
    decorator: RequestBody,
    name: 'RequestBody',
    source: true,
    args: [options],
    type,
  });
}

export function planBody(
  parameter: MethodParameter,
  type: unknown,
  required: boolean,
  description?: string,
): ParameterPlan {
  parameter.handler.claimBody(parameter, 'whole');
  const reader = new MessageReader(parameter, type);
  const argument = new BoundArgument(parameter, reader.shape);
  const present = (value: unknown): unknown => {
    if (value === undefined && required) throw new RequestError(faults.missing(BODY, expectationOf(reader.shape)));
    return value;
  };
  return {
    resolve: (request) =>
      reader.readBody(request, (data) =>
        data === undefined || data === null ? present(undefined) : andThen(argument.bind(data, BODY, request), present),
      ),
    describe: () => ({ in: 'body', type, required, description }),
  };
}

export class RequestBodyResolver extends PlanningResolver {
  supportsParameter(parameter: MethodParameter): boolean {
    return parameter.hasDecorator(RequestBody);
  }

  /** @internal */
  protected plan(parameter: MethodParameter): ParameterPlan {
    const [{ required = true, description }] = parameter.decoratorArguments(RequestBody) as [RequestBodyOptions];
    return planBody(parameter, parameter.type, required && !parameter.hasDefault, description);
  }
}
