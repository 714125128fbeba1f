import type { ArgumentResolver } from '../handler/argument-resolver.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import { headerLines } from '../http/headers.js';
import type { WebRequest } from '../request/web-request.js';
import { asDeclaredMap } from './named-value/declared-map.js';
import { createNamedValueDecorator, type NamedValueDecorator } from './named-value/named-value-decorator.js';
import { NamedValueResolver, takesAll } from './named-value/named-value-resolver.js';

/**
 * A header. With no name on a `Map`, a `MultiValueMap` or `HttpHeaders`, all of them.
 *
 * @example show(@RequestHeader('If-Modified-Since', { required: false }) since?: Date)
 */
export const RequestHeader: NamedValueDecorator = createNamedValueDecorator('RequestHeader');

export class RequestHeaderResolver extends NamedValueResolver {
  protected readonly decorator = RequestHeader;
  protected readonly source: string = 'header';
  protected override readonly location = 'header';

  protected lookUp(name: string, request: WebRequest): unknown {
    return headerLines(request.ctx.req, name.toLowerCase());
  }
}

export class RequestHeaderMapResolver implements ArgumentResolver {
  supportsParameter(parameter: MethodParameter): boolean {
    return takesAll(parameter, RequestHeader);
  }

  resolveArgument(parameter: MethodParameter, request: WebRequest): unknown {
    return asDeclaredMap(request.headers(), parameter);
  }
}
