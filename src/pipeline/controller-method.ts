import { FaultCollector } from '../errors/declaration-error.js';
import { unlessRefused } from '../errors/refusal.js';
import { type MethodDeclaration, nameOf } from '../handler/controller.js';
import { HandlerMethod, type RouteContext } from '../handler/handler-method.js';
import type { LiveContainer, Provider } from '../handler/settings.js';
import type { MaybePromise } from '../promises/maybe-promise.js';
import { RequestState } from '../request/request-state.js';
import type { WebRequest } from '../request/web-request.js';
import { ArgumentList } from './argument-list.js';

type Methods = Record<string | symbol, (...args: unknown[]) => unknown>;

const ADVICE_INSTANCES = new RequestState<Map<unknown, object>>();

/** A method of a controller or of advice, ready to be called: a handler, a model attribute's or an error's. */
export class ControllerMethod {
  readonly handler: HandlerMethod;
  readonly list: ArgumentList;
  readonly #provide: Provider;

  constructor(declaration: MethodDeclaration, route: RouteContext, container: LiveContainer) {
    const { controller } = declaration;
    const faults = new FaultCollector();
    this.#provide = faults.attempt(controller.name, () => container.providerOf(controller))!;
    this.handler = new HandlerMethod(declaration, route, container.services);
    this.list = faults.attempt(nameOf(declaration), () => new ArgumentList(this.handler))!;
    faults.throwIfAny();
  }

  /** All the methods of one class that serve a request are called on one instance. */
  instance(request: WebRequest): MaybePromise<object> {
    const type = this.handler.controller;
    const known = type === request.handler.controller ? request.controller : ADVICE_INSTANCES.get(request)?.get(type);
    if (known) return known;
    const instance = this.#provide(request);
    return instance instanceof Promise
      ? instance.then((late) => this.#keep(late, request))
      : this.#keep(instance, request);
  }

  call(instance: object, args: unknown[]): unknown {
    return (instance as Methods)[this.handler.methodName]!(...args);
  }

  async resolveAndCall(request: WebRequest): Promise<unknown> {
    return this.call(await this.instance(request), unlessRefused(await this.list.resolve(request)));
  }

  #keep(instance: object, request: WebRequest): object {
    const type = this.handler.controller;
    if (type === request.handler.controller) request.controller = instance;
    else (ADVICE_INSTANCES.get(request) ?? ADVICE_INSTANCES.set(request, new Map())).set(type, instance);
    return instance;
  }
}
