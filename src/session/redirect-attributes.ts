import type { ArgumentResolver } from '../handler/argument-resolver.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import { RedirectAttributes } from '../responses/redirect.js';
import type { WebRequest } from '../request/web-request.js';

/** @example save(attributes: RedirectAttributes) */
export class RedirectAttributesResolver implements ArgumentResolver {
  supportsParameter(parameter: MethodParameter): boolean {
    return parameter.isPlain(RedirectAttributes);
  }

  resolveArgument(_parameter: MethodParameter, request: WebRequest): unknown {
    return (request.exchange.redirectAttributes ??= new RedirectAttributes());
  }
}
