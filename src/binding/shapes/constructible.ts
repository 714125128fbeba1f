import { isRecord } from '../readers/reader.js';
import { alternativesOf, type Shape } from './shape.js';
import { construct } from './shapes.js';

/** Makes each model once, so that a constructor which needs arguments stops the mount rather than a request. */
export function checkConstructible(shape: Shape, existing?: unknown, seen = new Set<Shape>()): void {
  if (shape.kind === 'schema') return;
  for (const option of alternativesOf(shape, seen)) {
    if ('element' in option) checkConstructible(option.element, undefined, seen);
    if (option.kind !== 'object' || !option.type) continue;
    // A model that its parent starts with is bound on top, and never made.
    const sample = isRecord(existing) && existing instanceof option.type ? existing : construct(option.type);
    for (const field of option.fields) {
      const initial: unknown = Object.getOwnPropertyDescriptor(sample, field.property)?.value;
      if (!field.readOnly) checkConstructible(field.shape, initial, seen);
    }
  }
}
