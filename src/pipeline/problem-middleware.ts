import type { Context, Middleware } from 'koa';
import type { RequestError } from '../errors/request-error.js';
import { ResponseStatusError } from '../errors/response-status-error.js';
import { methodDeclarationOf } from '../handler/controller.js';
import { HandlerMethod } from '../handler/handler-method.js';
import { type LiveContainer, SESSIONS, SETTINGS } from '../handler/settings.js';
import { WebRequest } from '../request/web-request.js';
import { hasOwnStatus } from '../responses/set-body.js';
import { ExceptionHandlers } from './exception-handlers.js';
import { Failures } from './failures.js';
import { problemOf, ProblemRenderer } from './problems.js';

/** Stands for the handler of a request that has none. */
class Application {
  middleware(): void {}
}

interface HttpError extends Error {
  readonly status?: unknown;
  readonly expose?: unknown;
  readonly headers?: Record<string, string>;
}

/** Also takes what `ctx.throw(401)` throws, as other people's middleware does. */
function anyProblemOf(error: unknown): RequestError | undefined {
  const problem = problemOf(error);
  if (problem || !(error instanceof Error)) return problem;
  const { status, expose, message, headers = {} } = error as HttpError;
  const isClientError = expose === true && typeof status === 'number' && status >= 400 && status < 500;
  return isClientError ? new ResponseStatusError(status, message, { headers, cause: error }) : undefined;
}

function planAnswer(container: LiveContainer): (error: unknown, ctx: Context) => Promise<void> {
  const { services } = container;
  const route = { paths: undefined, sessionAttributes: [] };
  const handler = new HandlerMethod(methodDeclarationOf(Application, 'middleware'), route, services);
  const settings = { ...services.get(SETTINGS), streamsBody: false, handler, sessions: services.get(SESSIONS) };
  const renderer = services.get(ProblemRenderer);
  const failures = new Failures(
    new ExceptionHandlers(Application, container),
    (problem, ctx) => renderer.render(problem, ctx, settings.limits),
    anyProblemOf,
  );
  return async (error, ctx) => {
    const request = new WebRequest(ctx, settings);
    try {
      await failures.answer(error, request);
    } finally {
      request.handled();
    }
  };
}

export function problemMiddleware(container: LiveContainer): Middleware {
  let { services } = container;
  let answer = planAnswer(container);
  return async (ctx, next) => {
    let failure: unknown;
    try {
      await next();
      if (hasOwnStatus(ctx) || ctx.body !== undefined || ctx.respond === false || ctx.headerSent) return;
      failure = new ResponseStatusError(404, 'Nothing is at this path.');
    } catch (error) {
      failure = error;
    }
    if (services !== container.services) [answer, services] = [planAnswer(container), container.services];
    await answer(failure, ctx);
  };
}
