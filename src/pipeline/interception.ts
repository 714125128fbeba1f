import { misdeclared } from '../errors/declaration-error.js';
import { unlessRefused } from '../errors/refusal.js';
import { type HandlerInterceptor, INTERCEPTORS } from '../handler/handler-interceptor.js';
import type { HandlerMethod } from '../handler/handler-method.js';
import type { Ordered } from '../handler/services.js';
import { quiet } from '../promises/maybe-promise.js';
import type { ReturnValues } from '../responses/return-values.js';
import { clearBody, hasOwnStatus } from '../responses/set-body.js';
import type { Step } from './step.js';

export function interceptorsOf(handler: HandlerMethod): Ordered<HandlerInterceptor>[] {
  return handler.services.get(INTERCEPTORS).filter(({ service, name }) => {
    if (typeof service?.supportsHandler !== 'function' || typeof service.intercept !== 'function') {
      throw misdeclared(`What is bound as ${name} is no interceptor`, 'Give it supportsHandler and intercept');
    }
    return service.supportsHandler(handler);
  });
}

/** Puts an interceptor around the rest of the way. */
export function intercepted(
  { service, name }: Ordered<HandlerInterceptor>,
  rest: Step,
  returnValues: ReturnValues,
): Step {
  return async (request) => {
    const { ctx, handler } = request;
    let passed: Promise<unknown> | undefined;
    let result: unknown;
    const runRest = async (): Promise<unknown> => (result = unlessRefused(await rest(request)));
    const value = await service.intercept(handler, request, () => (passed = quiet(runRest())));

    if (value === undefined && passed) {
      // It may not have waited, or may have swallowed an error: neither makes a success of a failure.
      return ctx.body === undefined ? passed : result;
    }
    if (passed && value === result) return value;
    if (value === undefined && ctx.body === undefined && ctx.respond !== false && !hasOwnStatus(ctx)) {
      throw misdeclared(`${name} neither called next() nor answered`, 'Return next(), return a response, or throw');
    }
    if (passed) {
      const status = ctx.status === 204 || !hasOwnStatus(ctx) ? 200 : ctx.status;
      clearBody(ctx);
      ctx.status = status;
    }
    await returnValues.answer(value, request, 'interceptor');
    return value;
  };
}
