import type { Binding } from '../binding.js';
import { tryConvert } from '../conversion/conversion-service.js';
import { BIGINT, countDigits, Int, NUMBER } from '../conversion/numbers.js';
import { type FormNode, textOf } from '../form/form-node.js';
import type { ScalarShape } from '../shapes/shape.js';
import type { Converter } from '../types.js';

export function isBoolean({ type, choices }: ScalarShape): boolean {
  return type === Boolean || (choices?.every((choice) => typeof choice === 'boolean') ?? false);
}

/**
 * The text that counts for a single value; undefined where none was sent, or a file. Repeated values for a string are
 * joined, and for any other type the first counts. In a body, a checkbox wins over the hidden field beside it.
 */
export function singleText(node: FormNode, shape: ScalarShape): string | undefined {
  const texts = node.values.map(textOf);
  if (texts.length <= 1 || texts.includes(undefined)) return texts.length === 1 ? texts[0] : undefined;
  if (shape.type === String) return texts.join(',');
  const isChecked = (text: string | undefined): boolean => tryConvert(shape.converter, text!.trim()) === true;
  return (node.inBody && isBoolean(shape) ? texts.find(isChecked) : undefined) ?? texts[0];
}

export function hasTooManyDigits(text: string, converter: Converter, { limits: { digits } }: Binding): boolean {
  if (text.length <= digits) return false;
  return (converter === Int || converter === NUMBER || converter === BIGINT) && countDigits(text) > digits;
}

/** Whether a value has the JSON type that its converter declares, for a body that is not coerced. */
export function hasDeclaredType(value: unknown, { converter, choices }: ScalarShape): boolean {
  if (choices) return (choices as readonly unknown[]).includes(value);
  const declared = [converter.jsonSchema?.type ?? 'string'].flat();
  if (typeof value === 'string') return declared.includes('string') && value.trim() !== '';
  if (typeof value === 'boolean') return declared.includes('boolean');
  return declared.includes('number') || declared.includes('integer');
}
