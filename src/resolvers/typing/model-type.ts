import { isOpaqueSchema, takesOnlyObjects } from '../../binding/shapes/traits.js';
import { shapesIn } from '../../binding/shapes/shapes.js';
import { isSchema, OneOfType, unwrap } from '../../binding/types.js';
import type { MethodParameter } from '../../handler/method-parameter.js';

/** Whether a type is a class with declared fields, a choice of such classes, or a schema of objects. */
export function isModelType({ type: reference, services }: Pick<MethodParameter, 'type' | 'services'>): boolean {
  const type = unwrap(reference);
  const shapes = shapesIn(services);
  if (isSchema(type)) return takesOnlyObjects(shapes.of(type)) || isOpaqueSchema(shapes.of(type));
  return type instanceof OneOfType || (shapes.isUnconvertedClass(type) && shapes.fieldsOf(type).length > 0);
}
