import { FaultCollector } from '../errors/declaration-error.js';
import { type MethodDeclaration, nameOf } from '../handler/controller.js';
import { HandlerMethod, type RouteContext } from '../handler/handler-method.js';
import type { Services } from '../handler/services.js';
import { receiveFlash, restoreSessionAttributes } from '../session/session-interceptor.js';
import type { WebRequest } from '../request/web-request.js';
import { ArgumentList } from './argument-list.js';

export function invoke(controller: object, key: string | symbol, args: unknown[]): unknown {
  return (controller as Record<string | symbol, (...args: unknown[]) => unknown>)[key]!(...args);
}

/** Fills the model before the handler: flash attributes, session attributes, then model-attribute methods. */
export class ModelInitializer {
  readonly methods: readonly { readonly name: string | undefined; readonly list: ArgumentList }[];
  readonly #route: RouteContext;

  constructor(declarations: readonly MethodDeclaration[], route: RouteContext, services: Services) {
    const faults = new FaultCollector();
    this.#route = route;
    this.methods = declarations.flatMap(
      (declaration) =>
        faults.attempt(nameOf(declaration), () => ({
          name: declaration.modelAttribute?.name,
          list: new ArgumentList(new HandlerMethod(declaration, route, services)),
        })) ?? [],
    );
    faults.throwIfAny();
  }

  get isNeeded(): boolean {
    return this.methods.length > 0 || this.#route.sessionAttributes.length > 0 || this.#route.showsModel === true;
  }

  async initialize(controller: object, request: WebRequest): Promise<void> {
    const { sessionAttributes, showsModel } = this.#route;
    if (showsModel || sessionAttributes.length > 0) await receiveFlash(request);
    if (sessionAttributes.length > 0) await restoreSessionAttributes(request, sessionAttributes);
    for (const { name, list } of this.methods) {
      const { methodName } = list.handler;
      const attribute = name ?? String(methodName);
      if (request.model.has(attribute)) continue;
      const value = await invoke(controller, methodName, await list.resolve(request));
      if (value !== undefined && value !== request.model) request.model.set(attribute, value);
    }
  }
}
