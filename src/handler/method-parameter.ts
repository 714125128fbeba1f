import type { HandlerMethod } from './handler-method.js';
import type { AnyFunction, DecoratorUse } from './metadata.js';
import type { ParameterInfo } from './parameter-names.js';
import type { Services } from './services.js';

/** One parameter of a handler. It lives as long as its plan, so it is a good key for what a resolver works out. */
export class MethodParameter {
  readonly handler: HandlerMethod;
  readonly index: number;
  /** Undefined for a destructured parameter. */
  readonly name: string | undefined;
  /** Whether it has a JavaScript default. */
  readonly hasDefault: boolean;
  /** The type that a decorator gave, or else the compiler's; undefined where neither tells. */
  readonly type: unknown;
  /** Whether a decorator says where its value comes from. */
  readonly hasSource: boolean;
  /** @internal */
  readonly decorators: readonly DecoratorUse[];

  /** @internal */
  constructor(handler: HandlerMethod, index: number, info: ParameterInfo, uses: DecoratorUse[], recorded: unknown) {
    this.handler = handler;
    this.index = index;
    this.name = info.name;
    this.hasDefault = info.hasDefault;
    this.decorators = uses;
    this.hasSource = uses.some((use) => use.source);
    // The compiler records these for unions, interfaces and classes imported as types.
    const informative = recorded === Object || recorded === Function ? undefined : recorded;
    const fallback = uses.find((use) => use.fallbackType !== undefined)?.fallbackType;
    const implied = informative === Array ? (fallback ?? Array) : (informative ?? fallback);
    this.type = uses.find((use) => use.type !== undefined)?.type ?? implied;
  }

  /** The container's services, as of this plan. */
  get services(): Services {
    return this.handler.services;
  }

  hasDecorator(decorator: AnyFunction): boolean {
    return this.decorators.some((use) => use.decorator === decorator);
  }

  /** What the decorator was called with, or undefined if the parameter does not have it. */
  decoratorArguments<Args extends unknown[]>(decorator: (...args: Args) => unknown): Args | undefined {
    return this.decorators.find((use) => use.decorator === (decorator as unknown))?.args as Args | undefined;
  }

  /** Whether it is of this type and has no source decorator: the test for matching by type. */
  isPlain(type: unknown): boolean {
    return !this.hasSource && this.type === type;
  }

  toString(): string {
    return `${this.handler.toString()}, parameter ${this.index + 1}${this.name ? ` (${this.name})` : ''}`;
  }
}
