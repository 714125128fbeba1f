// oxlint-disable-next-line import/no-unassigned-import
import 'reflect-metadata';
import type { Middleware } from 'koa';
import type { Mapping } from './mapping.js';

export type Class<Instance = unknown> = abstract new (...args: never[]) => Instance;

export type AnyFunction = (...args: never[]) => unknown;

/** One use of a decorator on a parameter. */
export interface DecoratorUse {
  readonly decorator: AnyFunction;
  readonly name: string;
  /** A source says where the value comes from; other decorators only add to it. */
  readonly source: boolean;
  readonly args: readonly unknown[];
  readonly type?: unknown;
  /** Counts where neither a decorator nor the compiler gives a usable type. */
  readonly fallbackType?: unknown;
}

/** One use of a decorator on a class or a method. */
export type HandlerDecoratorUse = Pick<DecoratorUse, 'decorator' | 'name' | 'args'>;

export interface MethodMetadata {
  /** The method as written. Decorators run before any wrapper is put in its place. */
  readonly original: AnyFunction;
  readonly parameters: DecoratorUse[][];
  readonly mappings: Mapping[];
  readonly middleware: Middleware[];
  readonly decorators: HandlerDecoratorUse[];
  status?: number;
  /** Set on an exception handler. */
  handles?: readonly Class[];
  /** Set on a method that makes a model attribute. */
  modelAttribute?: { readonly name: string | undefined; readonly binding?: boolean | undefined };
}

export interface ClassMetadata {
  readonly methods: Map<string | symbol, MethodMetadata>;
  readonly middleware: Middleware[];
  readonly decorators: HandlerDecoratorUse[];
  paths?: readonly string[];
  /** What the class's mappings have unless they say otherwise. */
  mapping?: Mapping;
  isAdvice?: boolean;
  /** Set on an error class. */
  status?: number;
  sessionAttributes?: readonly string[];
}

const byPrototype = new WeakMap<object, ClassMetadata>();

export function classMetadata(prototype: object): ClassMetadata {
  let metadata = byPrototype.get(prototype);
  if (!metadata) byPrototype.set(prototype, (metadata = { methods: new Map(), middleware: [], decorators: [] }));
  return metadata;
}

export function methodMetadata(prototype: object, key: string | symbol | undefined): MethodMetadata {
  if (typeof key === 'object') {
    throw new TypeError('These are parameter-style decorators. Set "experimentalDecorators": true in tsconfig.json.');
  }
  if (key === undefined || typeof prototype === 'function') {
    throw new TypeError('This decorator belongs on an instance method or its parameters.');
  }
  const { methods } = classMetadata(prototype);
  let metadata = methods.get(key);
  if (!metadata) {
    const original = Reflect.get(prototype, key) as AnyFunction;
    methods.set(key, (metadata = { original, parameters: [], mappings: [], middleware: [], decorators: [] }));
  }
  return metadata;
}

/** What is declared on the class or the method that a decorator was put on. */
export function metadataAt(target: object, key: string | symbol | undefined): ClassMetadata | MethodMetadata {
  return key === undefined ? classMetadata((target as Class).prototype as object) : methodMetadata(target, key);
}

/** A class's prototype and its ancestors', nearest first, with what was declared on each. */
export function lineage(type: Class): { prototype: object; metadata: ClassMetadata }[] {
  const found = [];
  for (let prototype = type.prototype as object | null; prototype; prototype = Reflect.getPrototypeOf(prototype)) {
    const metadata = byPrototype.get(prototype);
    if (metadata) found.push({ prototype, metadata });
  }
  return found;
}
