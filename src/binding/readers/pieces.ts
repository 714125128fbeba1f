import { RequestError } from '../../errors/request-error.js';
import type { Part } from '../../http/multipart/part.js';
import type { Binding, INVALID } from '../binding.js';
import type { Splitter } from '../form/form-node.js';
import type { Separator } from '../types.js';
import type { Setting } from './reader.js';

/** One text's items, trimmed. */
export function split(
  text: string,
  separator: Separator | false,
  splitter: Splitter | undefined,
  binding: Binding,
): string[] | typeof INVALID {
  if (separator === false) return text === '' ? [] : [text];
  const whole = text.trim();
  if (!whole.includes(separator)) return whole === '' ? [] : [whole];
  const items = splitter?.(separator) ?? whole.split(separator === ' ' ? / +/ : separator);
  if (items.length > binding.limits.parameters) return binding.exceed('parameters');
  for (let index = 0; index < items.length; index++) items[index] = items[index]!.trim();
  return items;
}

/** Where an object or a list is wanted, a file that is typed as JSON has been loaded, and is text too. */
export function documentOf(value: string | Part): string | undefined {
  if (typeof value === 'string') return value;
  return value.isField || value.isJson ? value.text() : undefined;
}

/** The text is never echoed, since there is no telling what in it is secret. */
export function parsed(text: string, { parseJson }: Setting, binding: Binding): unknown {
  try {
    return parseJson(text, binding.limits);
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
    const [fault] = error.faults;
    return binding.reject(({ source, name }) => ({ ...fault!, source, name }));
  }
}

export function opensWith(text: string, bracket: '{' | '['): boolean {
  return text.trimStart().startsWith(bracket);
}
