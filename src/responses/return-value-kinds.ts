import type { HandlerMethod } from '../handler/handler-method.js';
import type { ReturnValueHandler } from '../handler/return-value-handler.js';
import { encodeComponent, encodeIllegal } from '../http/url/percent-encoding.js';
import { MessageConverters } from '../messages/message-converter.js';
import { ResponseEntity } from '../request/entities.js';
import type { WebRequest } from '../request/web-request.js';
import { type BodyWriter, bodyWriterFor } from './body-writer.js';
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

/** Node throws on a line break or a character beyond Latin-1, which users' text may well have. */
function headerText(name: string, value: string): string {
  return /^(content-)?location$/i.test(name) ? encodeIllegal(value) : value.replace(/[^\t -~]+/g, encodeComponent);
}

class ResponseEntityHandler implements ReturnValueHandler {
  supportsReturnValue(value: unknown): boolean {
    return value instanceof ResponseEntity;
  }

  handleReturnValue({ status, headers, body }: ResponseEntity, request: WebRequest): unknown {
    const { ctx } = request;
    const hasBody = body !== undefined && body !== null;
    if (hasBody) ctx.status = status;
    else respondEmpty(ctx, status);
    for (const [name, value] of Object.entries(headers)) {
      const text = typeof value === 'string' ? headerText(name, value) : value.map((line) => headerText(name, line));
      if (/^set-cookie$/i.test(name)) ctx.append(name, text);
      else ctx.set(name, text);
    }
    return hasBody ? request.answering.services.get(BodyHandler).handleReturnValue(body, request) : undefined;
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

class BodyHandler implements ReturnValueHandler {
  readonly #writers = new WeakMap<HandlerMethod, BodyWriter>();

  supportsReturnValue(): boolean {
    return true;
  }

  handleReturnValue(value: unknown, { ctx, answering }: WebRequest): unknown {
    let writer = this.#writers.get(answering);
    if (!writer) {
      writer = bodyWriterFor(answering.services.get(MessageConverters), answering.route.mapping?.produces ?? []);
      this.#writers.set(answering, writer);
    }
    return writer.write(value, ctx);
  }
}

/** In the order in which they are asked. */
export const RETURN_VALUE_KINDS: readonly (new () => ReturnValueHandler)[] = [
  NothingHandler,
  ResponseEntityHandler,
  RedirectHandler,
  ViewHandler,
  BodyHandler,
];
