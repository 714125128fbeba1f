import type { Middleware } from 'koa';
import { inheritMapping, type Mapping } from './mapping.js';
import {
  type AnyFunction,
  type Class,
  type DecoratorUse,
  type HandlerDecoratorUse,
  lineage,
  type MethodMetadata,
} from './metadata.js';

/** A method with all that it declares or inherits. */
export interface MethodDeclaration {
  readonly controller: Class;
  readonly key: string | symbol;
  readonly original: AnyFunction;
  readonly parameters: readonly (DecoratorUse[] | undefined)[];
  readonly recordedTypes: readonly unknown[] | undefined;
  readonly mappings: readonly Mapping[];
  /** The controller's, then the method's; ancestors' first. */
  readonly middleware: readonly Middleware[];
  /** The method's, then the controller's; the nearest first. */
  readonly decorators: readonly HandlerDecoratorUse[];
  readonly status: number | undefined;
  /** The error classes that it is an exception handler for. */
  readonly handles: readonly Class[];
  readonly modelAttribute: MethodMetadata['modelAttribute'];
}

export interface ControllerDeclaration {
  readonly paths: readonly string[];
  readonly sessionAttributes: readonly string[];
  readonly methods: readonly MethodDeclaration[];
  readonly modelMethods: readonly MethodDeclaration[];
  readonly exceptionHandlers: readonly MethodDeclaration[];
}

export function declarationOf(controller: Class): ControllerDeclaration {
  const classes = lineage(controller).map(({ metadata }) => metadata);
  const keys = new Set(classes.toReversed().flatMap(({ methods }) => [...methods.keys()]));
  const methods = [...keys].map((key) => methodDeclarationOf(controller, key));
  return {
    paths: classes.find(({ paths }) => paths)?.paths ?? [''],
    sessionAttributes: classes.find(({ sessionAttributes }) => sessionAttributes)?.sessionAttributes ?? [],
    methods,
    modelMethods: methods.filter(({ modelAttribute }) => modelAttribute),
    exceptionHandlers: methods.filter(({ handles }) => handles.length > 0),
  };
}

export function isAdvice(type: Class): boolean {
  return lineage(type).some(({ metadata }) => metadata.isAdvice);
}

/** An override keeps what it does not declare again. Middleware adds up, so that an override cannot drop a guard. */
export function methodDeclarationOf(controller: Class, key: string | symbol): MethodDeclaration {
  const classes = lineage(controller);
  const versions = classes.flatMap(({ prototype, metadata }) => {
    const method = metadata.methods.get(key);
    return method ? [{ prototype, ...method }] : [];
  });
  const signature = versions.find(({ parameters }) => parameters.length > 0) ?? versions[0];
  const owners = [...versions, ...classes.map(({ metadata }) => metadata)];
  const shared = classes.flatMap(({ metadata }) => metadata.mapping ?? []);
  const mappings = versions.find((version) => version.mappings.length > 0)?.mappings ?? [];
  return {
    controller,
    key,
    original: signature?.original ?? (Reflect.get(controller.prototype as object, key) as AnyFunction),
    parameters: signature?.parameters ?? [],
    recordedTypes: signature && (Reflect.getOwnMetadata('design:paramtypes', signature.prototype, key) as unknown[]),
    mappings: mappings.map((mapping) => shared.reduce(inheritMapping, mapping)),
    middleware: owners.toReversed().flatMap(({ middleware }) => middleware),
    decorators: owners.flatMap(({ decorators }) => decorators),
    handles: versions.find(({ handles }) => handles)?.handles ?? [],
    status: versions.find(({ status }) => status !== undefined)?.status,
    modelAttribute: versions.find(({ modelAttribute }) => modelAttribute)?.modelAttribute,
  };
}

export function nameOf({ controller, key }: Pick<MethodDeclaration, 'controller' | 'key'>): string {
  return `${controller.name}.${String(key)}`;
}
