import type { Infer, IsBareMap, TypeRef } from '../../binding/types.js';
import { type CheckedDecorator, decorateParameter } from '../../handler/parameter-decorator.js';
import type { HttpEntity, RequestEntity } from '../../request/entities.js';

/** Gives a parameter its type where the compiler records none. It says nothing of where the value comes from. */
export function Typed<const Body extends TypeRef>(
  entity: typeof RequestEntity,
  body: Body,
): CheckedDecorator<RequestEntity<Infer<Body>>>;
export function Typed<const Body extends TypeRef>(
  entity: typeof HttpEntity,
  body: Body,
): CheckedDecorator<HttpEntity<Infer<Body>>>;
export function Typed<const Type extends TypeRef>(type: Type): CheckedDecorator<Plain<Type>>;
export function Typed(type: unknown, body?: unknown): CheckedDecorator {
  return decorateParameter({ decorator: Typed, name: 'Typed', source: false, args: [type, body], type });
}

// A Map with no source is the model. A class with a type argument is checked for none.
type Plain<Type> =
  IsBareMap<Type> extends true
    ? Map<string, never>
    : Infer<Type> extends { readonly target: unknown; hasErrors(): boolean }
      ? never
      : Infer<Type>;
