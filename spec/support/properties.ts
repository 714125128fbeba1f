import { expect } from 'chai';
import fc from 'fast-check';

const RUNS = { seed: 20_261_220, numRuns: 500 };
export const text = fc.string({
  unit: fc.oneof(
    fc.constantFrom(...'a=&;,+%. []{}$#\\'.split('')),
    fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
  ),
});
export const soup = (...pieces: string[]) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((all) => all.join(''));
export const HOSTILE = ['__proto__', 'constructor', 'prototype', 'toString'];
export const flatten = (map: Map<string, string[]>) =>
  [...map].flatMap(([name, values]) => values.map((value) => [name, value]));
export const grouped = (pairs: Iterable<string[]>) => {
  const all = [...pairs];
  return [...new Set(all.map(([name]) => name))].flatMap((name) => all.filter((pair) => pair[0] === name));
};

/** Gives undefined for the one kind of error that may be thrown. */
export function attempt<T>(Catalogued: new (...args: any[]) => Error, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    expect(error).to.be.instanceOf(Catalogued);
    return undefined;
  }
}

export function holds<Args extends [unknown, ...unknown[]]>(
  name: string,
  inputs: { [K in keyof Args]: fc.Arbitrary<Args[K]> },
  check: (...args: Args) => unknown,
) {
  it(name, async () => {
    const before = Object.getOwnPropertyDescriptors(Object.prototype);
    await fc.assert(
      fc.asyncProperty(fc.tuple<Args>(...inputs), async (args) => {
        await check(...args);
      }),
      RUNS,
    );
    expect(Object.entries(Object.getOwnPropertyDescriptors(Object.prototype))).to.eql(Object.entries(before));
  });
}
