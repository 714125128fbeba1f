import { FaultCollector } from '../errors/declaration-error.js';
import { type ControllerDeclaration, declarationOf, nameOf } from '../handler/controller.js';
import type { RouteContext } from '../handler/handler-method.js';
import { ADVICE, type LiveContainer } from '../handler/settings.js';
import type { WebRequest } from '../request/web-request.js';
import { ControllerMethod } from './controller-method.js';

/** Fills the model before the handler, from the model-attribute methods of the advice and then of the controller. */
export class ModelInitializer {
  readonly methods: readonly ControllerMethod[];

  constructor(controller: ControllerDeclaration, route: RouteContext, container: LiveContainer) {
    const faults = new FaultCollector();
    const advice = container.services.get(ADVICE).map(({ service }) => declarationOf(service));
    this.methods = [...advice, controller]
      .flatMap(({ modelMethods }) => modelMethods)
      .flatMap((method) => faults.attempt(nameOf(method), () => new ControllerMethod(method, route, container)) ?? []);
    faults.throwIfAny();
  }

  async initialize(request: WebRequest): Promise<void> {
    for (const method of this.methods) {
      const { modelAttribute, key } = method.handler.declaration;
      const attribute = modelAttribute?.name ?? String(key);
      if (request.model.has(attribute)) continue;
      const value = await method.resolveAndCall(request);
      if (value !== undefined && value !== request.model) request.model.set(attribute, value);
    }
  }
}
