import { misdeclared } from '../errors/declaration-error.js';
import type { MethodDeclaration } from './controller.js';
import { nameOf } from './controller.js';
import type { Class } from './metadata.js';
import { MethodParameter } from './method-parameter.js';
import { ParameterNameDiscoverer } from './parameter-names.js';
import type { Services } from './services.js';

/** Bytes read whole can be shared, and so can parts; a stream has one reader. */
export type BodyUse = 'whole' | 'parts' | 'stream';

/** What a route's handler and model-attribute methods share while they are planned. */
export interface RouteContext {
  /** The variables of each of the route's paths. Undefined where the application does the routing. */
  readonly paths: readonly { readonly text: string; readonly variables: readonly string[] }[] | undefined;
  readonly sessionAttributes: readonly string[];
  /** Set by a parameter that shows the model, which then has to hold the flash attributes from the start. */
  showsModel?: boolean;
  bodyReader?: { readonly parameter: MethodParameter; readonly use: BodyUse };
}

/** A controller's method, as planned for one route. */
export class HandlerMethod {
  readonly controller: Class;
  readonly methodName: string | symbol;
  readonly parameters: readonly MethodParameter[];
  /** @internal */
  readonly services: Services;
  /** @internal */
  readonly route: RouteContext;

  /** @internal */
  constructor(declaration: MethodDeclaration, route: RouteContext, services: Services) {
    const { controller, key, original, parameters, recordedTypes } = declaration;
    this.controller = controller;
    this.methodName = key;
    this.services = services;
    this.route = route;
    const infos = services.get(ParameterNameDiscoverer).discover(original);
    const length = Math.max(infos.length, parameters.length, recordedTypes?.length ?? 0);
    this.parameters = Array.from({ length }, (_, index) => {
      const info = infos[index] ?? { name: undefined, hasDefault: false };
      return new MethodParameter(this, index, info, parameters[index] ?? [], recordedTypes?.[index]);
    });
  }

  toString(): string {
    return nameOf({ controller: this.controller, key: this.methodName });
  }

  /** @internal */
  claimBody(parameter: MethodParameter, use: BodyUse): void {
    const first = (this.route.bodyReader ??= { parameter, use });
    if (first.parameter === parameter || (first.use === use && use !== 'stream')) return;
    throw misdeclared(
      `The body can be read only once, and ${first.parameter.toString()} reads it too`,
      'Keep one of the two, or take the body as a Buffer beside its converted form',
    );
  }
}
