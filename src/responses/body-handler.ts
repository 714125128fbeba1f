import type { HandlerMethod } from '../handler/handler-method.js';
import type { ReturnValueHandler } from '../handler/return-value-handler.js';
import { MessageConverters } from '../messages/message-converter.js';
import type { MaybePromise } from '../promises/maybe-promise.js';
import type { WebRequest } from '../request/web-request.js';
import { type BodyWriter, bodyWriterFor } from './body-writer.js';
import { isBytes, sendBytes } from './byte-streams.js';
import { producedType, producesOf } from './produced-type.js';

/** Takes what nothing else has: bytes are sent as they are, and the rest goes through a message converter. */
export class BodyHandler implements ReturnValueHandler {
  readonly #writers = new WeakMap<HandlerMethod, BodyWriter>();

  supportsReturnValue(): boolean {
    return true;
  }

  handleReturnValue(value: unknown, request: WebRequest): MaybePromise<void> {
    if (!isBytes(value)) return this.#writerOf(request.answering).write(value, request);
    const type = producedType(request);
    if (type) request.ctx.set('Content-Type', type);
    sendBytes(request.ctx, value);
  }

  #writerOf(method: HandlerMethod): BodyWriter {
    let writer = this.#writers.get(method);
    if (!writer) {
      writer = bodyWriterFor(method.services.get(MessageConverters), producesOf(method));
      this.#writers.set(method, writer);
    }
    return writer;
  }
}
