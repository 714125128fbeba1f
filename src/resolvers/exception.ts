import { misdeclared } from '../errors/declaration-error.js';
import type { Class } from '../handler/metadata.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import type { ParameterPlan } from '../handler/planning-resolver.js';
import { CAUGHT_ERROR } from '../request/caught-error.js';

function isKindOf(type: unknown, base: unknown): boolean {
  return type === base || (typeof type === 'function' && typeof base === 'function' && type.prototype instanceof base);
}

/** Whether it is an exception handler's error. One of no known type is taken for that, as a union of classes has none. */
export function takesError({ handler, type }: MethodParameter): boolean {
  const { handles } = handler.declaration;
  if (handles.length === 0) return false;
  if (type !== undefined) return isKindOf(type, Error) || handles.some((handled) => isKindOf(handled, type));
  // With no types recorded at all, it would otherwise be every parameter.
  return handler.parameters.filter((other) => !other.hasSource && other.type === undefined).length === 1;
}

export function planError({ handler, type }: MethodParameter): ParameterPlan {
  const unfit = handler.declaration.handles.find((handled) => type !== undefined && !isKindOf(handled, type));
  if (!unfit) return { resolve: (request) => CAUGHT_ERROR.get(request) };
  throw misdeclared(
    `A ${unfit.name} is no ${(type as Class).name}`,
    'Declare a class that all the handled errors extend',
  );
}
