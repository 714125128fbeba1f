import type { Context } from 'koa';
import { FaultCollector } from '../errors/declaration-error.js';
import { RequestError } from '../errors/request-error.js';
import { type ControllerDeclaration, type MethodDeclaration, nameOf } from '../handler/controller.js';
import { HandlerMethod, type RouteContext } from '../handler/handler-method.js';
import type { Mapping } from '../handler/mapping.js';
import type { Services } from '../handler/services.js';
import { discardBodyAfterResponse } from '../http/body/discard-body.js';
import { overrideLimits } from '../http/limits.js';
import { andThen, ignore, isThenable, type MaybePromise } from '../promises/maybe-promise.js';
import type { Takeover } from '../responses/takeover/takeover.js';
import { saveFlash } from '../session/flash.js';
import { storeSessionAttributes } from '../session/session-interceptor.js';
import { type RequestSettings, WebRequest } from '../request/web-request.js';
import { ArgumentList } from './argument-list.js';
import { invoke, ModelInitializer } from './model-initializer.js';
import { type Refuse, refuserOf } from './problems.js';
import { ReturnValues } from '../responses/return-values.js';
import { type LiveContainer, SETTINGS } from '../handler/settings.js';

export interface PlanSubject {
  readonly controller: ControllerDeclaration;
  readonly method: MethodDeclaration;
  readonly mapping: Mapping | undefined;
  readonly paths: RouteContext['paths'];
}

/** All that serving one handler takes, worked out against the container as it stood. */
export class Plan {
  readonly services: Services;
  readonly list: ArgumentList;
  readonly model: ModelInitializer;
  readonly #method: MethodDeclaration;
  readonly #sessionAttributes: readonly string[];
  readonly #provide: () => MaybePromise<object>;
  readonly #initializesModel: boolean;
  readonly #settings: RequestSettings;
  readonly #flashMillis: number;
  readonly #returnValues: ReturnValues;
  readonly #refuse: Refuse;

  constructor({ controller, method, mapping, paths }: PlanSubject, container: LiveContainer) {
    const services = (this.services = container.services);
    const settings = services.get(SETTINGS);
    const route: RouteContext = { paths, sessionAttributes: controller.sessionAttributes };
    const faults = new FaultCollector();
    const where = nameOf(method);
    this.#provide = faults.attempt(method.controller.name, () => container.providerOf(method.controller))!;
    this.model = faults.attempt(where, () => new ModelInitializer(controller.modelMethods, route, services))!;
    this.list = faults.attempt(where, () => new ArgumentList(new HandlerMethod(method, route, services)))!;
    const limits = faults.attempt(where, () => overrideLimits(settings.limits, mapping?.limits))!;
    faults.throwIfAny();

    this.#method = method;
    this.#sessionAttributes = controller.sessionAttributes;
    this.#initializesModel = this.model.isNeeded;
    this.#settings = {
      limits,
      uploadDirectory: settings.uploadDirectory,
      streamsBody: route.bodyReader?.use === 'stream',
    };
    this.#flashMillis = settings.flashMillis;
    this.#returnValues = new ReturnValues(services, mapping?.produces ?? [], method.status);
    this.#refuse = refuserOf(services, limits);
  }

  /** Makes no promise unless something on the way does. */
  handle(ctx: Context): MaybePromise<void> {
    const request = new WebRequest(ctx, this.#settings);

    let outcome: MaybePromise<void>;
    try {
      const controller = this.#provide();
      outcome =
        controller instanceof Promise
          ? controller.then((it) => this.#run(it, request))
          : this.#run(controller, request);
    } catch (error) {
      return this.#fail(error, request);
    }
    if (outcome === undefined) return releaseBody(request);
    return outcome.then(
      () => releaseBody(request),
      (error: unknown) => this.#fail(error, request),
    );
  }

  #run(controller: object, request: WebRequest): MaybePromise<void> {
    const args = this.#initializesModel
      ? this.model.initialize(controller, request).then(() => this.list.resolve(request))
      : this.list.resolve(request);
    return args instanceof Promise
      ? args.then((late) => this.#call(controller, late, request))
      : this.#call(controller, args, request);
  }

  #call(controller: object, args: unknown[], request: WebRequest): MaybePromise<void> {
    const { key, status } = this.#method;
    const { exchange } = request;
    if (status !== undefined) request.ctx.status = status;
    exchange.handlerCalled = true;
    if (exchange.takeover) discardBodyAfterResponse(request.ctx, request.openedBody);
    const result = invoke(controller, key, args);
    if (!isThenable(result)) return this.#respond(result, args, request);
    const failures = [exchange.unheardFailure, exchange.takeover?.failure].filter((failure) => failure !== undefined);
    const settled = failures.length === 0 ? Promise.resolve(result) : Promise.race([result, ...failures]);
    return settled.then((late) => this.#respond(late, args, request));
  }

  #respond(result: unknown, args: unknown[], request: WebRequest): MaybePromise<void> {
    const { exchange } = request;
    const { takeover } = exchange;
    if (takeover) {
      // `return res.end()` and `return source.pipe(out)` give the argument back.
      if (takeover.begun || result === undefined || args.includes(result)) return finishTakeover(takeover, request);
      takeover.giveBack();
    }
    const applied = this.#returnValues.apply(result, request);
    if (applied === undefined && !exchange.session && !exchange.redirectAttributes) return undefined;
    return andThen(applied, () => this.#saveSession(request));
  }

  async #saveSession(request: WebRequest): Promise<void> {
    const { ctx, exchange } = request;
    const flash = exchange.redirectAttributes?.flashAttributes;
    const location = ctx.res.getHeader('location');
    if (flash?.size && typeof location === 'string' && ctx.status >= 300 && ctx.status < 400) {
      saveFlash(await request.session(), ctx, location, flash, this.#flashMillis);
    }
    storeSessionAttributes(request, this.#sessionAttributes);
    await exchange.session?.flush();
  }

  async #fail(error: unknown, request: WebRequest): Promise<void> {
    const { ctx, exchange } = request;
    exchange.takeover?.giveBack();
    releaseBody(request);
    // What a handler put into the session stands even if it then throws; what a refused binding did to it does not.
    if (exchange.handlerCalled && !ctx.headerSent) await exchange.session?.flush().catch(ignore);
    if (!(error instanceof RequestError)) throw error;
    ctx.remove('Location');
    await this.#refuse(error, ctx);
  }
}

function finishTakeover(takeover: Takeover, { exchange }: WebRequest): Promise<void> {
  const done = takeover.finish();
  return exchange.unheardFailure ? Promise.race([done, exchange.unheardFailure]) : done;
}

/** Takes effect when the response has ended, which may be streaming the body or one of its files. */
function releaseBody({ ctx, openedBody }: WebRequest): void {
  discardBodyAfterResponse(ctx, openedBody);
  const files = openedBody?.tempFiles;
  if (!files) return;
  const remove = (): void => void files.remove();
  if (ctx.res.closed || !ctx.writable) remove();
  else ctx.res.once('close', remove);
}
