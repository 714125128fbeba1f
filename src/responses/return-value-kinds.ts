import type { ReturnValueHandler } from '../handler/return-value-handler.js';
import type { WebRequest } from '../request/web-request.js';
import { BodyHandler } from './body-handler.js';
import { ResponseEntityHandler } from './entity-handler.js';
import { FileResourceHandler } from './files/file-handler.js';
import { ItemStreamHandler } from './items/item-stream-handler.js';
import { locationOf, Redirect, REDIRECT_ATTRIBUTES } from './redirect.js';
import { hasOwnStatus, respondEmpty } from './set-body.js';
import { ViewHandler } from './view-handler.js';

class NothingHandler implements ReturnValueHandler {
  supportsReturnValue(value: unknown): boolean {
    return value === undefined || value === null;
  }

  handleReturnValue(_value: unknown, { ctx, answering }: WebRequest): void {
    if (ctx.body !== undefined || ctx.respond === false) return;
    const { status, handles } = answering.declaration;
    if (!hasOwnStatus(ctx)) respondEmpty(ctx, 204);
    else if (ctx.status === status || handles.length > 0) respondEmpty(ctx, ctx.status);
  }
}

class RedirectHandler implements ReturnValueHandler {
  supportsReturnValue(value: unknown): boolean {
    return value instanceof Redirect;
  }

  handleReturnValue(redirect: Redirect, request: WebRequest): void {
    const location = locationOf(redirect, REDIRECT_ATTRIBUTES.get(request), request.pathVariables);
    respondEmpty(request.ctx, redirect.status);
    request.ctx.set('Location', location);
  }
}

/** In the order in which they are asked. */
export const RETURN_VALUE_KINDS: readonly (new () => ReturnValueHandler)[] = [
  NothingHandler,
  ResponseEntityHandler,
  RedirectHandler,
  ViewHandler,
  FileResourceHandler,
  ItemStreamHandler,
  BodyHandler,
];
