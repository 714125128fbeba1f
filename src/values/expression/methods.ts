import { asNumber, asString, equal, toPattern, toText } from './operators.js';
import { ExpressionError } from './tokens.js';

type Method<Target> = (target: Target, ...args: unknown[]) => unknown;
type Methods<Target> = ReadonlyMap<string, Method<Target>>;

export function checkIndex(index: unknown, size: number): number {
  const at = asNumber(index);
  if (!Number.isInteger(at) || at < 0 || at >= size) throw new ExpressionError(`the index ${at} is out of range`);
  return at;
}

function range(size: number, start: unknown, end: unknown = size): [number, number] {
  const to = checkIndex(end, size + 1);
  return [checkIndex(start, to + 1), to];
}

function javaSplit(text: string, separator: unknown, limit: unknown = 0): string[] {
  const most = asNumber(limit);
  const pieces: string[] = [];
  let start = 0;
  for (const { 0: match, index } of text.matchAll(toPattern(separator, 'g'))) {
    if (most > 0 && pieces.length === most - 1) break;
    if (index === 0 && match === '') continue;
    pieces.push(text.slice(start, index));
    start = index + match.length;
  }
  pieces.push(text.slice(start));
  if (most === 0 && text !== '') while (pieces.at(-1) === '') pieces.pop();
  return pieces;
}

/** JavaScript's own methods are listed by name: only those that change nothing and take no function. */
function methods<Target>(prototype: object, native: string, java: Record<string, Method<Target>>): Methods<Target> {
  const table = new Map(Object.entries<Method<Target>>({ equals: equal, toString: toText, ...java }));
  for (const name of native.split(' ')) {
    table.set(name, (target, ...args) => Reflect.apply(Reflect.get(prototype, name) as () => unknown, target, args));
  }
  return table;
}

// Where both languages have a name, it means what it does in Java, whose syntax this is.
const STRING = methods<string>(
  String.prototype,
  'at charAt charCodeAt codePointAt concat endsWith includes indexOf lastIndexOf localeCompare normalize padEnd ' +
    'padStart repeat slice startsWith toLowerCase toUpperCase trim trimEnd trimStart',
  {
    length: (text) => text.length,
    isEmpty: (text) => text === '',
    isBlank: (text) => text.trim() === '',
    strip: (text) => text.trim(),
    contains: (text, part) => text.includes(asString(part)),
    equalsIgnoreCase: (text, other) => text.toLowerCase() === asString(other).toLowerCase(),
    compareTo: (text, other) => (text < asString(other) ? -1 : Number(text !== other)),
    matches: (text, pattern) => toPattern(pattern, '', true).test(text),
    substring: (text, start, end) => text.slice(...range(text.length, start, end)),
    replace: (text, from, to) => text.replaceAll(asString(from), () => asString(to)),
    replaceAll: (text, pattern, to) => text.replace(toPattern(pattern, 'g'), asString(to)),
    replaceFirst: (text, pattern, to) => text.replace(toPattern(pattern, ''), asString(to)),
    split: javaSplit,
  },
);

const LIST = methods<readonly unknown[]>(
  Array.prototype,
  'at concat flat includes indexOf join lastIndexOf slice toReversed toSorted',
  {
    size: (list) => list.length,
    isEmpty: (list) => list.length === 0,
    get: (list, index) => list[checkIndex(index, list.length)],
    getFirst: (list) => list[checkIndex(0, list.length)],
    getLast: (list) => list[checkIndex(list.length - 1, list.length)],
    contains: (list, wanted) => list.some((item) => equal(item, wanted)),
    containsAll: (list, all) => [all].flat().every((wanted) => list.some((item) => equal(item, wanted))),
    subList: (list, start, end) => list.slice(...range(list.length, start, end)),
  },
);

const MAP = methods<ReadonlyMap<unknown, unknown>>(Map.prototype, 'get has', {
  size: (map) => map.size,
  isEmpty: (map) => map.size === 0,
  containsKey: (map, key) => map.has(key),
  getOrDefault: (map, key, fallback) => map.get(key) ?? fallback,
  keySet: (map) => [...map.keys()],
  keys: (map) => [...map.keys()],
  values: (map) => [...map.values()],
});

const NUMBER = methods<number>(Number.prototype, 'toFixed toPrecision', { intValue: Math.trunc });
const OTHER = methods<unknown>(Boolean.prototype, 'valueOf', {});

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** The method of a string, number, list, set or map, ready to call. */
export function builtInMethod(target: unknown, name: string): ((args: unknown[]) => unknown) | undefined {
  const on = <Target>(table: Methods<Target>, self: Target): ((args: unknown[]) => unknown) | undefined => {
    const method = table.get(name);
    return method && ((args) => method(self, ...args));
  };
  if (typeof target === 'string') return on(STRING, target);
  if (typeof target === 'number') return on(NUMBER, target);
  if (Array.isArray(target)) return on(LIST, target);
  if (target instanceof Set) return name === 'has' ? ([item]) => target.has(item) : on(LIST, [...target]);
  if (target instanceof Map) return on(MAP, target);
  if (isPlainObject(target)) return on(MAP, new Map(Object.entries(target)));
  return name === 'valueOf' ? undefined : on(OTHER, target);
}
