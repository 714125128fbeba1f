import type { ArgumentResolver } from '../handler/argument-resolver.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import { Model } from '../request/model.js';
import type { WebRequest } from '../request/web-request.js';

/** @example show(model: Model) */
export class ModelResolver implements ArgumentResolver {
  supportsParameter(parameter: MethodParameter): boolean {
    return parameter.isPlain(Model);
  }

  prepareParameter(parameter: MethodParameter): void {
    parameter.handler.route.showsModel = true;
  }

  resolveArgument(_parameter: MethodParameter, request: WebRequest): unknown {
    return request.model;
  }
}

/** Gives the model to a `Map` with no decorator. */
export class ModelMapResolver extends ModelResolver {
  override supportsParameter(parameter: MethodParameter): boolean {
    return parameter.isPlain(Map);
  }
}
