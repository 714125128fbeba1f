import { MultiValueMap } from './multi-value-map.js';

/** Names and values in turn. For the few that a request has, searching this is cheaper than building a map. */
export type Pairs<Value = string> = readonly (string | Value)[];

export const NO_PAIRS: Pairs = [];

export function toMultiValueMap(pairs: Pairs): MultiValueMap {
  const map = new MultiValueMap();
  for (let at = 0; at < pairs.length; at += 2) map.add(pairs[at]!, pairs[at + 1]!);
  return map;
}

export function toPairs<Value>(map: Iterable<readonly [string, readonly Value[]]>): Pairs<Value> {
  const pairs: (string | Value)[] = [];
  for (const [name, values] of map) for (const value of values) pairs.push(name, value);
  return pairs;
}

/** A name's one value, or its values if it has several. `name[]`, as many clients write a list, stands for `name`. */
export function findValues(pairs: Pairs, name: string): string | string[] | undefined {
  return findExactly(pairs, name) ?? (pairs.length === 0 ? undefined : findExactly(pairs, `${name}[]`));
}

export function findExactly(pairs: Pairs, name: string): string | string[] | undefined {
  let found: string | string[] | undefined;
  for (let at = 0; at < pairs.length; at += 2) {
    if (pairs[at] !== name) continue;
    const value = pairs[at + 1]!;
    if (typeof found === 'object') found.push(value);
    else found = found === undefined ? value : [found, value];
  }
  return found;
}
