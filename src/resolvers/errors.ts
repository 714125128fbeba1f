import { misdeclared } from '../errors/declaration-error.js';
import type { ArgumentResolver } from '../handler/argument-resolver.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import { HttpEntity, RequestEntity } from '../request/entities.js';
import type { WebRequest } from '../request/web-request.js';
import { ModelAttribute } from './model-attribute.js';
import { RequestBody } from './request-body.js';
import { RequestPart } from './request-part.js';
import { isErrors, takeBindingResult } from './typing/bound-argument.js';
import { isModelType } from './typing/model-type.js';

function isBound(parameter: MethodParameter): boolean {
  if (parameter.hasSource) return [ModelAttribute, RequestBody, RequestPart].some((it) => parameter.hasDecorator(it));
  return parameter.type === HttpEntity || parameter.type === RequestEntity || isModelType(parameter);
}

/** @example signUp(@Valid(schema) form: Signup, errors: Errors) */
export class ErrorsResolver implements ArgumentResolver {
  supportsParameter(parameter: MethodParameter): boolean {
    return isErrors(parameter);
  }

  prepareParameter({ handler, index }: MethodParameter): void {
    const previous = handler.parameters[index - 1];
    if (previous && isBound(previous)) return;
    throw misdeclared('Errors follows no model, body or part', 'Put it right after the parameter that it is about');
  }

  resolveArgument(_parameter: MethodParameter, request: WebRequest): unknown {
    return takeBindingResult(request);
  }
}
