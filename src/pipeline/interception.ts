import { misdeclared } from '../errors/declaration-error.js';
import { unlessRefused } from '../errors/refusal.js';
import { type HandlerInterceptor, INTERCEPTORS } from '../handler/handler-interceptor.js';
import type { HandlerMethod } from '../handler/handler-method.js';
import type { Ordered } from '../handler/services.js';
import { quiet } from '../promises/maybe-promise.js';
import { ResponseEntity } from '../request/entities.js';
import { RequestState } from '../request/request-state.js';
import type { WebRequest } from '../request/web-request.js';
import { discardBytes } from '../responses/byte-streams.js';
import { withdrawEntity } from '../responses/entity-handler.js';
import { makeWay, unspent } from '../responses/replacement.js';
import type { ReturnValues } from '../responses/return-values.js';
import { hasOwnStatus } from '../responses/set-body.js';
import type { ArgumentList } from './argument-list.js';
import type { Step } from './step.js';

export function interceptorsOf(handler: HandlerMethod): Ordered<HandlerInterceptor>[] {
  return handler.services.get(INTERCEPTORS).filter(({ service, name }) => {
    if (typeof service?.supportsHandler !== 'function' || typeof service.intercept !== 'function') {
      throw misdeclared(`What is bound as ${name} is no interceptor`, 'Give it supportsHandler and intercept');
    }
    return service.supportsHandler(handler);
  });
}

const warnedOf = new WeakSet<object>();

/** A guard's decorator whose interceptor was never bound lets everybody in. Tells of each such decorator once. */
export function warnOfUnreadDecorators(
  { handler, planned }: ArgumentList,
  interceptors: readonly Ordered<HandlerInterceptor>[],
): void {
  // These may ask when a request comes.
  if ([...interceptors, ...planned.map(({ chosen }) => chosen)].some(({ builtIn }) => !builtIn)) return;
  for (const { decorator, name } of handler.declaration.decorators) {
    if (handler.askedAbout.has(decorator) || warnedOf.has(decorator)) continue;
    warnedOf.add(decorator);
    const message = `${handler.toString()} has @${name}, which no interceptor reads. Bind yours with bindInterceptor.`;
    process.emitWarning(message, 'DeclarationWarning');
  }
}

/** The depth of the outermost interceptor that has had its say. */
const SETTLED_DEPTH = new RequestState<number>();

/** Whether an interceptor further out has answered without waiting, as one with a time limit does. */
export function isOvertaken(request: WebRequest, depth = Infinity): boolean {
  return (SETTLED_DEPTH.get(request) ?? Infinity) < depth;
}

/** Puts an interceptor around the rest of the way. The outermost has the depth 0. */
export function intercepted(
  { service, name }: Ordered<HandlerInterceptor>,
  depth: number,
  rest: Step,
  returnValues: ReturnValues,
): Step {
  return async (request) => {
    const { ctx, handler } = request;
    let passed: Promise<unknown> | undefined;
    let result: unknown;
    let value: unknown;
    const runRest = async (): Promise<unknown> => {
      try {
        return (result = unspent(unlessRefused(await rest(request)), ctx));
      } catch (error) {
        if (!isOvertaken(request, depth + 1)) withdrawEntity(request);
        throw error;
      }
    };
    // An interceptor further out may be trying again.
    if (!isOvertaken(request, depth)) SETTLED_DEPTH.set(request, undefined);
    try {
      value = await service.intercept(handler, request, () => (passed = quiet(runRest())));
      // It may not have waited, or may have swallowed an error: neither makes a success of a failure.
      if (value === undefined && passed) return ctx.body === undefined ? await passed : result;
    } finally {
      if (!isOvertaken(request, depth)) SETTLED_DEPTH.set(request, depth);
    }

    if (passed && value === result) return value;
    if (isOvertaken(request, depth)) return discardLate(value);
    if (value === undefined && ctx.body === undefined && ctx.respond !== false && !hasOwnStatus(ctx)) {
      throw misdeclared(`${name} neither called next() nor answered`, 'Return next(), return a response, or throw');
    }
    if (passed) makeWay(ctx);
    await returnValues.answer(value, request, 'interceptor');
    return value;
  };
}

/** Gives the value back, since the interceptor that overtook it may still want it, for a cache. */
export function discardLate(value: unknown): unknown {
  discardBytes(value instanceof ResponseEntity ? value.body : value);
  return value;
}
