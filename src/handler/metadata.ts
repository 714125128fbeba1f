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

export interface MethodMetadata {
  /** The method as written. Decorators run before any wrapper is put in its place. */
  readonly original: AnyFunction;
  readonly parameters: DecoratorUse[][];
  readonly mappings: Mapping[];
  readonly middleware: Middleware[];
  status?: number;
  /** Set on a method that makes a model attribute. */
  modelAttribute?: { readonly name: string | undefined };
}

export interface ClassMetadata {
  readonly methods: Map<string | symbol, MethodMetadata>;
  readonly middleware: Middleware[];
  paths?: readonly string[];
  sessionAttributes?: readonly string[];
}

const byPrototype = new WeakMap<object, ClassMetadata>();

export function classMetadata(prototype: object): ClassMetadata {
  let metadata = byPrototype.get(prototype);
  if (!metadata) byPrototype.set(prototype, (metadata = { methods: new Map(), middleware: [] }));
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
    methods.set(key, (metadata = { original, parameters: [], mappings: [], middleware: [] }));
  }
  return metadata;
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
