import { misdeclared } from '../errors/declaration-error.js';
import { type MethodDeclaration, nameOf } from './controller.js';
import type { Mapping } from './mapping.js';
import type { AnyFunction, Class } from './metadata.js';
import { MethodParameter } from './method-parameter.js';
import { ParameterNameDiscoverer } from './parameter-names.js';
import type { Services } from './services.js';

/** Bytes read whole can be shared, and so can parts; a stream has one reader. */
export type BodyUse = 'whole' | 'parts' | 'stream';

/** What a route's handler and model-attribute methods share while they are planned. */
export interface RouteContext {
  /** The variables of each of the route's paths. Undefined where the application does the routing. */
  readonly paths: readonly { readonly text: string; readonly variables: readonly string[] }[] | undefined;
  /** Undefined for an exception handler, and for a method with none that the application routes. */
  readonly mapping?: Mapping | undefined;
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
  /** The container's services, as of this plan. */
  readonly services: Services;
  /** @internal */
  readonly declaration: MethodDeclaration;
  /** @internal */
  readonly route: RouteContext;
  /** @internal The decorators that something has asked about. */
  readonly askedAbout: Set<unknown> = new Set();

  /** @internal */
  constructor(declaration: MethodDeclaration, route: RouteContext, services: Services) {
    const { controller, key, original, parameters, recordedTypes } = declaration;
    this.controller = controller;
    this.methodName = key;
    this.services = services;
    this.declaration = declaration;
    this.route = route;
    const infos = services.get(ParameterNameDiscoverer).discover(original);
    const length = Math.max(infos.length, parameters.length, recordedTypes?.length ?? 0);
    this.parameters = Array.from({ length }, (_, index) => {
      const info = infos[index] ?? { name: undefined, hasDefault: false };
      return new MethodParameter(this, index, info, parameters[index] ?? [], recordedTypes?.[index]);
    });
  }

  /** Whether the method or its class has a decorator that `createHandlerDecorator` made. */
  hasDecorator(decorator: AnyFunction): boolean {
    return this.decoratorArguments(decorator) !== undefined;
  }

  /** What the decorator was called with on the method, or else on its class; undefined if neither has it. */
  decoratorArguments<Args extends unknown[]>(decorator: (...args: Args) => unknown): Args | undefined {
    this.askedAbout.add(decorator);
    const use = this.declaration.decorators.find((it) => it.decorator === (decorator as unknown));
    return use?.args as Args | undefined;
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
