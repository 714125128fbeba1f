import type { Context } from 'koa';
import compose from 'koa-compose';
import { FaultCollector } from '../errors/declaration-error.js';
import { Refusal } from '../errors/refusal.js';
import { type ControllerDeclaration, type MethodDeclaration, nameOf } from '../handler/controller.js';
import type { HandlerInterceptor } from '../handler/handler-interceptor.js';
import type { RouteContext } from '../handler/handler-method.js';
import type { Mapping } from '../handler/mapping.js';
import type { Ordered, Services } from '../handler/services.js';
import { type LiveContainer, SESSIONS, SETTINGS } from '../handler/settings.js';
import { overrideLimits } from '../http/limits.js';
import { isThenable, type MaybePromise } from '../promises/maybe-promise.js';
import { reportOnlyFailures } from '../request/disconnection.js';
import { type RequestSettings, WebRequest } from '../request/web-request.js';
import { ReturnValues } from '../responses/return-values.js';
import type { ArgumentList } from './argument-list.js';
import { ControllerMethod } from './controller-method.js';
import { ExceptionHandlers } from './exception-handlers.js';
import { Failures } from './failures.js';
import { discardLate, intercepted, interceptorsOf, isOvertaken, warnOfUnreadDecorators } from './interception.js';
import { ModelInitializer } from './model-initializer.js';
import { refuserOf } from './problems.js';
import type { Step } from './step.js';

export interface PlanSubject {
  readonly controller: ControllerDeclaration;
  readonly method: MethodDeclaration;
  readonly mapping: Mapping | undefined;
  readonly paths: RouteContext['paths'];
}

/**
 * A request's whole way through one handler, worked out against the container as it stood. From the outside in:
 * route middleware, interceptors, model attributes, arguments, the handler, its return value. Errors are
 * answered around the interceptors, and again around the middleware. No promise is made unless a step makes one.
 */
export class Plan {
  readonly services: Services;
  readonly interceptors: readonly Ordered<HandlerInterceptor>[];
  readonly model: ModelInitializer;
  readonly list: ArgumentList;
  readonly exceptionHandlers: ExceptionHandlers;
  readonly #method: ControllerMethod;
  readonly #returnValues: ReturnValues;
  readonly #failures: Failures;
  readonly #settings: RequestSettings;
  readonly #way: Step;

  constructor({ controller, method, mapping, paths }: PlanSubject, container: LiveContainer) {
    const services = (this.services = container.services);
    const { limits: moduleLimits, uploadDirectory } = services.get(SETTINGS);
    const route: RouteContext = { paths, mapping, sessionAttributes: controller.sessionAttributes };
    const faults = new FaultCollector();
    const attempt = <Part>(plan: () => Part): Part => faults.attempt(nameOf(method), plan)!;
    this.model = attempt(() => new ModelInitializer(controller, route, container));
    this.#method = attempt(() => new ControllerMethod(method, route, container));
    this.exceptionHandlers = attempt(() => new ExceptionHandlers(method.controller, container));
    const limits = attempt(() => overrideLimits(moduleLimits, mapping?.limits));
    faults.throwIfAny();

    const { handler, list } = this.#method;
    this.interceptors = attempt(() => interceptorsOf(handler));
    this.#returnValues = attempt(() => new ReturnValues(handler));
    faults.throwIfAny();
    warnOfUnreadDecorators(list, this.interceptors);

    const streamsBody = route.bodyReader?.use === 'stream';
    this.list = list;
    this.#settings = { limits, uploadDirectory, streamsBody, handler, sessions: services.get(SESSIONS) };
    this.#failures = new Failures(this.exceptionHandlers, refuserOf(services, limits));
    this.#way = this.#lay(method);
  }

  handle(ctx: Context): MaybePromise<void> {
    const request = new WebRequest(ctx, this.#settings);
    let pending: unknown;
    try {
      pending = this.#way(request);
    } finally {
      if (!pending) request.handled();
    }
    if (!pending) return;
    return (pending as Promise<void>).then(
      () => request.handled(),
      (error: unknown) => {
        request.handled();
        throw error;
      },
    );
  }

  /** Wraps the call from the inside out, in only what this handler has. */
  #lay({ middleware }: MethodDeclaration): Step {
    const inner = this.interceptors.reduceRight<Step>(
      (rest, interceptor, depth) => intercepted(interceptor, depth, rest, this.#returnValues),
      (request) => this.#provide(request),
    );
    let way: Step = (request) => this.#answer(inner, request);
    if (middleware.length > 0) {
      const [chain, rest] = [compose<Context>([...middleware]), way];
      const outer: Step = (request) => chain(request.ctx, async () => rest(request));
      way = (request) => this.#answer(outer, request);
    }
    // Ahead of the arguments, since the client may leave while an earlier one, such as an upload, is read.
    return this.list.handler.parameters.some((it) => it.isPlain(AbortSignal)) ? expectingLeave(way) : way;
  }

  /** Runs a step, and then what is due before the response. Answers what either throws. */
  #answer(step: Step, request: WebRequest): MaybePromise<void> {
    let result: unknown;
    try {
      result = step(request);
    } catch (error) {
      return this.#failures.answer(error, request);
    }
    if (!(result instanceof Promise)) return this.#conclude(result, request);
    return result.then(
      (late) => this.#conclude(late, request),
      (error: unknown) => this.#failures.answer(error, request),
    );
  }

  #conclude(result: unknown, request: WebRequest): MaybePromise<void> {
    if (result instanceof Refusal) return this.#failures.answer(result.error, request);
    return request.openedLifecycle?.prepareResponse()?.catch((error: unknown) => this.#failures.answer(error, request));
  }

  #provide(request: WebRequest): unknown {
    request.isBinding = true;
    const controller = this.#method.instance(request);
    return controller instanceof Promise
      ? controller.then((late) => this.#bind(late, request))
      : this.#bind(controller, request);
  }

  #bind(controller: object, request: WebRequest): unknown {
    const args =
      this.model.methods.length > 0
        ? this.model.initialize(request).then(() => this.list.resolve(request))
        : this.list.resolve(request);
    return args instanceof Promise
      ? args.then((late) => this.#call(controller, late, request))
      : this.#call(controller, args, request);
  }

  #call(controller: object, args: unknown[] | Refusal, request: WebRequest): unknown {
    if (args instanceof Refusal) return args;
    const { status } = this.#method.handler.declaration;
    if (status !== undefined && !isOvertaken(request)) request.ctx.status = status;
    request.isBinding = false;
    const result = this.#method.call(controller, args);
    if (!isThenable(result)) return this.#respond(result, request);
    const settled = request.openedLifecycle?.unlessInterrupted(result) ?? Promise.resolve(result);
    return settled.then((late) => this.#respond(late, request));
  }

  #respond(result: unknown, request: WebRequest): unknown {
    if (isOvertaken(request)) return discardLate(result);
    const answered = this.#returnValues.answer(result, request);
    return isThenable(answered) ? Promise.resolve(answered).then(() => result) : result;
  }
}

function expectingLeave(rest: Step): Step {
  return (request) => {
    reportOnlyFailures(request.ctx);
    return rest(request);
  };
}
