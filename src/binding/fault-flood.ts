import { andThen, type MaybePromise } from '../promises/maybe-promise.js';
import type { Limits } from '../http/limits.js';

// A validator builds an object for every fault before it returns any, so a mebibyte of `{},` can cost it gigabytes.
// Large data is therefore shown to it in pieces first, and refused as soon as those have too many faults.

export const PIECE_VALUES = 10_000;
// An object's single values go along with each piece of it, since one of them may tell which variant it is.
const SIBLINGS_KEPT = 100;

/** What is needed of a `Binding`. */
interface Context {
  readonly limits: Limits;
  readonly mayBeLarge: boolean;
  exceeded(limit: 'faults'): Error;
}

type Entry = readonly [key: unknown, value: unknown];

function isContainer(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !ArrayBuffer.isView(value);
}

function entriesOf(container: object): Entry[] {
  const isCollection = Array.isArray(container) || container instanceof Map || container instanceof Set;
  return isCollection ? [...(container as Map<unknown, unknown>).entries()] : Object.entries(container);
}

function withEntries(container: object, entries: readonly Entry[]): unknown {
  if (container instanceof Map) return new Map(entries);
  const values = (): unknown[] => entries.map(([, value]) => value);
  if (Array.isArray(container)) return values();
  if (container instanceof Set) return new Set(values());
  return Object.setPrototypeOf(Object.fromEntries(entries as [string, unknown][]), Reflect.getPrototypeOf(container));
}

/** Stops counting once it is past `most`. */
function countValues(value: unknown, most: number, depth: number): number {
  if (!isContainer(value) || depth === 0) return 1;
  let count = 1;
  const isIterable = Array.isArray(value) || value instanceof Map || value instanceof Set;
  for (const child of isIterable ? (value as unknown[]).values() : Object.values(value)) {
    count += countValues(child, most - count, depth - 1);
    if (count > most) break;
  }
  return count;
}

function* piecesOf(container: object, depth: number): Generator {
  const entries = entriesOf(container);
  const isList = Array.isArray(container) || container instanceof Set;
  const siblings = isList ? [] : entries.filter(([, value]) => !isContainer(value)).slice(0, SIBLINGS_KEPT);
  let batch: Entry[] = [];
  let size = 0;
  for (const [key, child] of entries) {
    const count = countValues(child, PIECE_VALUES, depth - 1);
    if (count > PIECE_VALUES) {
      for (const piece of piecesOf(child as object, depth - 1))
        yield withEntries(container, [...siblings, [key, piece]]);
      continue;
    }
    if (size + count > PIECE_VALUES) {
      yield withEntries(container, [...siblings, ...batch]);
      [batch, size] = [[], 0];
    }
    batch.push([key, child]);
    size += count;
  }
  if (batch.length > 0) yield withEntries(container, [...siblings, ...batch]);
}

/** Gives `validate(data)`, unless that would find more faults than `limits.faults`. */
export function validateWithinLimit<Result>(
  data: unknown,
  validate: (data: unknown) => MaybePromise<Result>,
  countFaults: (result: Result) => number,
  binding: Context,
): MaybePromise<Result> {
  const { depth, faults } = binding.limits;
  if (!binding.mayBeLarge || countValues(data, PIECE_VALUES, depth) <= PIECE_VALUES) return validate(data);
  const tooMany = binding.exceeded('faults');
  const screen = async (): Promise<void> => {
    let found = 0;
    for (const piece of piecesOf(data as object, depth)) {
      // A rule about the whole may well throw on a piece.
      found += await Promise.resolve(piece)
        .then(validate)
        .then(countFaults, () => 0);
      if (found > faults) throw tooMany;
    }
  };
  return andThen(screen(), () => validate(data));
}

export function countIssues({ issues }: { readonly issues?: readonly unknown[] | undefined }): number {
  return issues?.length ?? 0;
}
