import type { Context } from 'koa';
import { andThen, type MaybePromise } from '../promises/maybe-promise.js';
import type { WebRequest } from '../request/web-request.js';
import { withdrawEntity } from '../responses/entity-handler.js';
import { clearBody } from '../responses/set-body.js';
import type { ExceptionHandlers, ExceptionMethod } from './exception-handlers.js';
import { problemOf, type Refuse } from './problems.js';

/** These were about the response that is not to be. */
const RESPONSE_HEADERS = ['location', 'content-disposition', 'content-range', 'etag', 'last-modified'];

/** Each request's error that is on its way to Koa, so that exception handlers further out are not asked again. */
const passedOn = new WeakMap<Context, unknown>();

function clearResponse(ctx: Context): void {
  clearBody(ctx);
  const { res } = ctx;
  for (const name of res.getHeaderNames()) if (RESPONSE_HEADERS.includes(name)) res.removeHeader(name);
}

/** Answers an error: by an exception handler, or else as the problem that it stands for. Any other is thrown on. */
export class Failures {
  readonly #handlers: ExceptionHandlers;
  readonly #refuse: Refuse;
  readonly #problemOf: typeof problemOf;

  constructor(handlers: ExceptionHandlers, refuse: Refuse, toProblem = problemOf) {
    this.#handlers = handlers;
    this.#refuse = refuse;
    this.#problemOf = toProblem;
  }

  answer(error: unknown, request: WebRequest): MaybePromise<void> {
    return andThen(undo(request), () => {
      const { ctx } = request;
      if (request.openedLifecycle?.isAbort(error)) return;
      const method = ctx.headerSent || passedOn.get(ctx) === error ? undefined : this.#handlers.find(error);
      return method ? this.#handle(method, error, request) : this.#asProblem(error, ctx);
    });
  }

  async #handle(method: ExceptionMethod, error: unknown, request: WebRequest): Promise<void> {
    try {
      clearResponse(request.ctx);
      await method.answer(error, request);
      await request.openedLifecycle?.prepareResponse();
    } catch (thrown) {
      await undo(request);
      await this.#asProblem(thrown, request.ctx);
    }
  }

  #asProblem(error: unknown, ctx: Context): MaybePromise<void> {
    const problem = ctx.headerSent ? undefined : this.#problemOf(error);
    try {
      if (!problem) throw error;
      clearResponse(ctx);
      const answered = this.#refuse(problem, ctx);
      // The client is not told the cause of a server fault, so the log has to be.
      if (problem.status >= 500 && problem.cause instanceof Error) ctx.app.emit('error', problem.cause, ctx);
      return answered;
    } catch (thrown) {
      passedOn.set(ctx, thrown);
      throw thrown;
    }
  }
}

function undo(request: WebRequest): MaybePromise<void> {
  const outcome = request.isBinding ? 'refused' : 'failed';
  request.isBinding = false;
  withdrawEntity(request);
  return request.openedLifecycle?.fail(outcome);
}
