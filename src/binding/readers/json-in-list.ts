import type { Part } from '../../http/multipart/part.js';
import { Int } from '../conversion/numbers.js';
import type { Sent } from '../form/form-node.js';
import type { Shape } from '../shapes/shape.js';
import { optionsOf, takesList, takesObject, takesText } from '../shapes/traits.js';
import { documentOf, opensWith } from './pieces.js';

const NEVER_IN_BRACKETS = new Set<unknown>([Int, Number, BigInt, Boolean]);

function onlyValueOf(sent: Sent): string | Part | undefined {
  if (typeof sent === 'string') return sent;
  return sent.values.length === 1 && !sent.isItems && !sent.hasChildren ? sent.values[0] : undefined;
}

function isArrayOfStrings(text: string): boolean {
  try {
    return text.startsWith('["') && (JSON.parse(text) as unknown[]).every((item) => typeof item === 'string');
  } catch {
    return false;
  }
}

/** Tells where the text for a list is JSON. It is so only where it could hardly be an item instead. */
export class JsonInList {
  readonly #holdsObjects: boolean;
  readonly #holdsFiles: boolean;
  readonly #takesAnyArray: boolean;
  readonly #isSplit: boolean;

  constructor(element: Shape, isSplit: boolean) {
    const options = optionsOf(element);
    this.#holdsObjects = !takesText(element) && takesObject(element);
    const holdsLists = !takesText(element) && takesList(element);
    this.#holdsFiles = options.some(({ kind }) => kind === 'file');
    const holdsNumbers = options.every((option) => option.kind === 'scalar' && NEVER_IN_BRACKETS.has(option.type));
    this.#takesAnyArray = this.#holdsObjects || holdsLists || holdsNumbers;
    this.#isSplit = isSplit;
  }

  /** The whole list: an array, or objects with commas between them. */
  wholeIn(sent: Sent): string | undefined {
    const value = this.#holdsFiles ? undefined : onlyValueOf(sent);
    const text = value === undefined ? undefined : documentOf(value);
    if (text === undefined) return undefined;
    if (this.#holdsObjects && opensWith(text, '{')) return `[${text}]`;
    if (!opensWith(text, '[')) return undefined;
    const isLabelled = typeof value === 'object' && value.isJson;
    return this.#takesAnyArray || isLabelled || (this.#isSplit && isArrayOfStrings(text)) ? text : undefined;
  }
}
