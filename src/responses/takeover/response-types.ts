import { ServerResponse } from 'node:http';
import { Writable } from 'node:stream';
import type { ArgumentResolver } from '../../handler/argument-resolver.js';
import type { MethodParameter } from '../../handler/method-parameter.js';
import { BYTES_TYPE } from '../../http/media-type.js';
import type { WebRequest } from '../../request/web-request.js';
import { producedType } from '../produced-type.js';
import { ResponseStream, ResponseWriter } from './response-stream.js';
import { TAKEOVER, Takeover } from './takeover.js';

/** @example download(out: Writable) */
export class ResponseTypeResolver implements ArgumentResolver {
  supportsParameter(parameter: MethodParameter): boolean {
    return [ServerResponse, Writable, ResponseWriter].some((type) => parameter.isPlain(type));
  }

  resolveArgument({ type }: MethodParameter, request: WebRequest): unknown {
    const { res } = request.ctx;
    const takeover = TAKEOVER.get(request) ?? TAKEOVER.set(request, new Takeover(request));
    if (type === ServerResponse) return res;
    if (type === Writable) return takeover.adopt(new ResponseStream(res, () => producedType(request) ?? BYTES_TYPE));
    return takeover.adopt(new ResponseWriter(res, () => producedType(request)));
  }
}
