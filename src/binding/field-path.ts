import { shorten } from '../errors/request-error.js';

export type PathSegment = string | number;

const LONGEST_KEY = 100;

const HEAD = /^[^.[\]]*/;
const SEGMENT = /\.([^.[\]]+)|\[(?:'([^']*)'|"([^"]*)"|([^[\]]*))\]/y;

export function headOf(key: string): string {
  return HEAD.exec(key)![0];
}

/**
 * Splits `a.b`, `a[0].b`, `a[key]` and `a[]`; undefined for anything else. It stops one segment past `most`, so that
 * the caller can refuse a deep path without paying for it.
 */
export function parseFieldPath(key: string, most: number): string[] | undefined {
  const segments = [headOf(key)];
  if (segments[0] === '') return undefined;
  SEGMENT.lastIndex = segments[0]!.length;
  while (SEGMENT.lastIndex < key.length && segments.length <= most) {
    const match = SEGMENT.exec(key);
    if (!match) return undefined;
    // `a[]` stands for `a`. In the middle of a path it would leave open which item is meant.
    if (match[4] === '') return SEGMENT.lastIndex === key.length ? segments : undefined;
    segments.push(match[1] ?? match[2] ?? match[3] ?? match[4]!);
  }
  return segments;
}

/** Long keys are cut, since one key can stand in the path of thousands of faults. */
export function formatFieldPath(path: readonly PathSegment[]): string {
  let text = '';
  for (const whole of path) {
    const segment = typeof whole === 'string' && whole.length > LONGEST_KEY ? shorten(whole, LONGEST_KEY) : whole;
    if (typeof segment === 'number') text += `[${segment}]`;
    else if (text === '') text = segment;
    else text += /^[^.[\]]+$/.test(segment) ? `.${segment}` : `[${segment}]`;
  }
  return text;
}

/** What stands at a path, through own properties and map entries only. */
export function valueAt(root: unknown, path: readonly PathSegment[]): unknown {
  let value = root;
  for (const segment of path) {
    if (value instanceof Map) value = value.get(segment);
    else
      value = Object.hasOwn(Object(value) as object, segment)
        ? Reflect.get(Object(value) as object, segment)
        : undefined;
  }
  return value;
}
