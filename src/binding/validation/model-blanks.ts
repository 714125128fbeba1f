import { isRecord } from '../readers/reader.js';
import { alternativesOf, type Shape, unwrapped } from '../shapes/shape.js';
import { shapesUnder, takesEmptyText } from '../shapes/traits.js';
import { bare, modelOf } from './model-view.js';

type Fields = Record<string, unknown>;

/** Does for a form that was bound to a class what the schema's own reader would: an empty text may be absent, or null. */
export function clearRefusedBlanks(declared: Shape, rules: readonly Shape[], value: unknown): void {
  const shape = bare(declared);
  const rulesUnder = (key: string): Shape[] => rules.flatMap((rule) => shapesUnder(rule, key));
  if (shape.kind === 'list' && Array.isArray(value) && shape.element.kind !== 'scalar') {
    const forItems = rulesUnder('0');
    for (const item of value) clearRefusedBlanks(shape.element, forItems, item);
  }
  const bound = value as Fields;
  for (const { property, shape: fieldShape, required, readOnly } of modelOf(shape, value)?.fields ?? []) {
    if (readOnly) continue;
    if (isRecord(bound[property]) || Array.isArray(bound[property]))
      clearRefusedBlanks(fieldShape, rulesUnder(property), bound[property]);
    if (bound[property] !== '' || required) continue;
    const objects = rules.flatMap((rule) => alternativesOf(rule)).filter((option) => option.kind === 'object');
    const fields = objects.flatMap((object) => object.fields.filter(({ name }) => name === property));
    if (fields.length === 0 || fields.some((field) => takesEmptyText(field.shape))) continue;
    if (fields.every((field) => !field.required)) bound[property] = undefined;
    else if (fields.every((field) => unwrapped(field.shape).nullable)) bound[property] = null;
  }
}
