// Deeper than this is taken for a cycle, which JSON.stringify reports better.
const DEEPEST = 200;

function hasToJson(value: object): value is { toJSON(): unknown } {
  return typeof (value as { toJSON?: unknown }).toJSON === 'function';
}

function needsHelp(value: unknown, depth: number): boolean {
  if (typeof value !== 'object') return typeof value === 'bigint';
  if (value === null) return false;
  if (depth > DEEPEST || value instanceof Map || value instanceof Set) return true;
  if (hasToJson(value))
    return !(value instanceof Date || Buffer.isBuffer(value)) && needsHelp(value.toJSON(), depth + 1);
  if (Array.isArray(value)) {
    for (const item of value) if (needsHelp(item, depth + 1)) return true;
  } else {
    for (const key in value) if (needsHelp((value as Record<string, unknown>)[key], depth + 1)) return true;
  }
  return false;
}

/** The value itself, unless it holds what JSON.stringify would throw on or write as `{}`: a bigint, a Map or a Set. */
export function jsonSafe(value: unknown): unknown {
  if (!needsHelp(value, 0)) return value;
  const plain = new Map<unknown, unknown>();
  const json = JSON.stringify(value, (_key, item: unknown) => {
    if (typeof item === 'bigint') return String(item);
    if (!(item instanceof Map || item instanceof Set)) return item;
    // One copy for each, so that a cycle through a Map is still seen as one.
    if (!plain.has(item)) plain.set(item, item instanceof Map ? Object.fromEntries(item) : [...item]);
    return plain.get(item);
  });
  return JSON.parse(json);
}
