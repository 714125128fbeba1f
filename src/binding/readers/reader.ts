import type { Limits } from '../../http/limits.js';
import { quiet } from '../../promises/maybe-promise.js';
import type { Binding, INVALID } from '../binding.js';
import type { Sent } from '../form/form-node.js';
import type { Shape } from '../shapes/shape.js';
import type { Separator } from '../types.js';

export type Value = object | string | number | boolean | bigint | null;

/** A value, undefined where it is absent, or INVALID where its fault has been noted. */
export type Settled = Value | undefined | typeof INVALID;

/** A reader that gives a promise has called `defer`, so its parents look for one only where something was noted. */
export type Read = Settled | Promise<Settled>;

/** Reads one shape. It is built once, and keeps nothing of a request. */
export interface Reader {
  /** For what a query, form, path, header or cookie holds. An existing value is changed rather than replaced. */
  text(sent: Sent, binding: Binding, existing?: unknown): Read;
  /** For parsed data, which it leaves as it is, and gives back where nothing has to change. */
  data(value: unknown, binding: Binding, existing?: unknown): Read;
  /** What stands in where nothing was sent. */
  absent?(binding: Binding): Read;
}

/** What a reader is built with. */
export interface Setting {
  /** Within a schema a reader only converts. What does not fit goes on as it came, for the schema to refuse. */
  readonly inSchema: boolean;
  readonly separator: Separator | false;
  readonly parseJson: (text: string, limits: Limits) => unknown;
  readerOf(shape: Shape, changes?: Partial<Pick<Setting, 'inSchema' | 'separator'>>): Reader;
}

/** Leaves a value that does not fit to its schema. */
export function doubt(value: unknown, binding: Binding): Read {
  if (value !== undefined) binding.doubts++;
  return value as Read;
}

/** For parsed data of another type than the one declared. */
export function misfit(value: unknown, binding: Binding, inSchema: boolean, expected: string): Read {
  if (inSchema) return doubt(value, binding);
  const isAbsent = value === undefined || (value === null && binding.strictness.coerces);
  return isAbsent ? undefined : binding.invalid(expected, value);
}

/** Goes on once the promises among `reads` have settled. Each has a listener already, in case nobody gets here. */
export function afterAll(reads: readonly Read[], next: (values: Settled[]) => Settled): Promise<Settled> {
  return quiet(Promise.all(reads as Promise<Settled>[]).then(next));
}

/** Sets an own property, so that `__proto__` is a key like any other. */
export function put(target: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== '__proto__') target[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
