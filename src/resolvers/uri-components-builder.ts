import type { ArgumentResolver } from '../handler/argument-resolver.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import { requestOrigin, UriComponentsBuilder } from '../http/url/uri-components-builder.js';
import type { WebRequest } from '../request/web-request.js';

/** @example create(uri: UriComponentsBuilder) { return uri.path('/items/{id}').build({ id }); } */
export class UriComponentsBuilderResolver implements ArgumentResolver {
  supportsParameter(parameter: MethodParameter): boolean {
    return parameter.isPlain(UriComponentsBuilder);
  }

  resolveArgument(_parameter: MethodParameter, request: WebRequest): unknown {
    return new UriComponentsBuilder(requestOrigin(request.ctx));
  }
}
