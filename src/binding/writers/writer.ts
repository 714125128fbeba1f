import type { Shape } from '../shapes/shape.js';

/** Gives plain data with only what its shape declares, or throws a `Misfit`. */
export type Writer = (value: unknown) => unknown;

export type WriterOf = (shape: Shape) => Writer;

export type Fields = Record<string, unknown>;

const STEPS_SHOWN = 12;

/** A value that its type does not describe. It holds no data, and is no Error, since a union tries its branches. */
export class Misfit {
  readonly #problem: string;
  readonly #path: string[] = [];
  /** Whether no other branch of a union would do better. */
  readonly isFinal: boolean;

  constructor(problem: string, isFinal = false) {
    this.#problem = problem;
    this.isFinal = isFinal;
  }

  /** For a container to rethrow, so that a value which fits costs no path. */
  static within(step: string, thrown: unknown): unknown {
    if (thrown instanceof Misfit) thrown.#path.push(step);
    return thrown;
  }

  describe(root: string): string {
    const steps = this.#path.toReversed();
    return `${root}${steps.slice(0, STEPS_SHOWN).join('')}${steps.length > STEPS_SHOWN ? '…' : ''} ${this.#problem}`;
  }
}

function kindOf(value: unknown): string {
  if (value === null) return 'null';
  if (typeof value !== 'object') return `a ${typeof value}`;
  if (Array.isArray(value)) return 'a list';
  const tag = Object.prototype.toString.call(value).slice('[object '.length, -1);
  return tag === 'Object' ? 'an object' : `a ${tag}`;
}

export function misfit(expected: string, value: unknown): Misfit {
  return new Misfit(value === undefined ? 'is missing' : `must be ${expected}, but is ${kindOf(value)}`);
}

/** What a value says that it is in JSON. */
export function dataOf(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const { toJSON } = value as { toJSON?: unknown };
  return typeof toJSON === 'function' ? toJSON.call(value) : value;
}

/** Whether its properties are its content, as those of a list, a Map or a promise are not. */
export function hasFields(value: unknown): value is Fields {
  if (typeof value !== 'object' || value === null) return false;
  if (value.constructor === Object) return true;
  return !(Array.isArray(value) || value instanceof Map || value instanceof Set || value instanceof Promise);
}
