import type { Shape } from '../../binding/shapes/shape.js';
import type { Infer, Separator, TypeRef } from '../../binding/types.js';
import type { MethodParameter } from '../../handler/method-parameter.js';
import { type CheckedDecorator, decorateParameter, type GuardedDecorator } from '../../handler/parameter-decorator.js';
import type { WebRequest } from '../../request/web-request.js';
import type { TrapsOf } from '../../strict/traps.js';

type DefaultValue = string | number | boolean;

export interface NamedValueOptions<Type = TypeRef, Required = boolean, Default = DefaultValue | undefined> {
  /** Needed unless the compiler records it, which it does for string, number, boolean, bigint and classes. */
  readonly type?: Type;
  /** Default: true, unless there is a default. */
  readonly required?: Required;
  /** Replaces an absent or empty value. Text may have `${placeholders}` and `#{expressions}`. */
  readonly defaultValue?: Default;
  /** For a date or time, such as `dd.MM.yyyy`. */
  readonly pattern?: string;
  /** What one value for a list or an object is split on, or false for nothing. Default: a comma. */
  readonly split?: boolean | Separator;
  /** Keeps the value out of faults, as a name with password, secret or token in it does. Default: false. */
  readonly secret?: boolean;
  /** For OpenAPI. */
  readonly description?: string;
}

/** What arrives for a type. With no type given it is `never`, and nothing is checked. */
export type Argument<Type, Required, Default = undefined> = [Type] extends [never]
  ? never
  : Infer<Type> | (false extends Required ? (undefined extends Default ? undefined : never) : never);

/** Takes a name, which is by default the parameter's own, and options. `Extra` are a source's own options. */
export interface NamedValueDecorator<Extra = unknown> {
  <
    const Type extends TypeRef = never,
    Required extends boolean = true,
    Default extends DefaultValue | undefined = undefined,
  >(
    name?: string,
    options?: NamedValueOptions<Type, Required, Default> & Extra,
  ): GuardedDecorator<Argument<Type, Required, Default>, TrapsOf<Type, Required, Default>>;
  <
    const Type extends TypeRef = never,
    Required extends boolean = true,
    Default extends DefaultValue | undefined = undefined,
  >(
    options: NamedValueOptions<Type, Required, Default> & Extra,
  ): GuardedDecorator<Argument<Type, Required, Default>, TrapsOf<Type, Required, Default>>;
}

export type NamedValueDeclaration<Extra = unknown> = NamedValueOptions & Partial<Extra> & { readonly name?: string };

/** A parameter that takes one named value. */
export interface NamedValue<Extra = unknown> {
  readonly parameter: MethodParameter;
  /** What its decorator was given. */
  readonly options: NamedValueDeclaration<Extra>;
  readonly required: boolean;
  readonly takesList: boolean;
  readonly takesFiles: boolean;
  /** @internal */
  readonly shape: Shape;
  /** @internal Where a resolver keeps how it finds the value, once it has worked that out. */
  finder?: { find(name: string, request: WebRequest): unknown } | undefined;
}

/** Makes the decorator for a `NamedValueResolver`. */
export function createNamedValueDecorator<Extra = unknown>(decoratorName: string): NamedValueDecorator<Extra> {
  const decorator = (first?: string | NamedValueOptions, second?: NamedValueOptions): CheckedDecorator => {
    const declared = typeof first === 'object' ? first : { name: first, ...second };
    const { type } = declared;
    return decorateParameter({ decorator, name: decoratorName, source: true, args: [declared], type });
  };
  return decorator as NamedValueDecorator<Extra>;
}

export function declarationOf<Extra>(
  parameter: MethodParameter,
  decorator: NamedValueDecorator<Extra>,
): NamedValueDeclaration<Extra> | undefined {
  return parameter.decorators.find((use) => use.decorator === decorator)?.args[0] as
    NamedValueDeclaration<Extra> | undefined;
}
