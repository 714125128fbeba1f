// Only this far down is a cycle looked for, so that the usual value keeps no list of its ancestors.
const DEEP = 100;

type Fields = Record<string, unknown>;
type Ancestors = Set<object> | undefined;

const vouchedFor = new WeakSet<object>();

function hasToJson(value: object): value is { toJSON(): unknown } {
  return typeof (value as { toJSON?: unknown }).toJSON === 'function';
}

/**
 * The value itself, unless it holds what JSON.stringify would throw on or write as `{}`, such as a bigint, a Map or a
 * Set. Then only what holds these is copied, and keeps its class.
 */
export function jsonSafe(value: unknown): unknown {
  if (!needsLook(value) || vouchedFor.has(value as object)) return value;
  return safe(value, 0, undefined);
}

/** Spares `jsonSafe` the walk through data that was just made to be JSON. */
export function vouchFor(data: unknown): unknown {
  if (typeof data === 'object' && data !== null) vouchedFor.add(data);
  return data;
}

function needsLook(value: unknown): value is object | bigint {
  return typeof value === 'object' ? value !== null : typeof value === 'bigint';
}

function safe(value: object | bigint, depth: number, ancestors: Ancestors): unknown {
  if (typeof value === 'bigint') return String(value);
  if (depth < DEEP) return safeObject(value, depth + 1, undefined);
  ancestors ??= new Set();
  if (ancestors.has(value)) throw new TypeError('Converting circular structure to JSON');
  const result = safeObject(value, depth, ancestors.add(value));
  ancestors.delete(value);
  return result;
}

function safeObject(value: object, depth: number, ancestors: Ancestors): unknown {
  if (hasToJson(value)) {
    if (value instanceof Date || Buffer.isBuffer(value)) return value;
    const json = value.toJSON();
    if (json === value) return safeFields(value, depth, ancestors);
    return !needsLook(json) || safe(json, depth, ancestors) === json ? value : withSafeToJson(value);
  }
  if (Array.isArray(value)) return safeItems(value, depth, ancestors);
  if (value.constructor !== Object) {
    if (value instanceof Set) return safeItems([...value], depth, ancestors);
    if (value instanceof Map) return safeFields(Object.fromEntries(value) as Fields, depth, ancestors);
    if (value instanceof Intl.Locale || value instanceof URLSearchParams || value instanceof RegExp) {
      return String(value);
    }
  }
  return safeFields(value as Fields, depth, ancestors);
}

function safeItems(items: unknown[], depth: number, ancestors: Ancestors): unknown[] {
  let result = items;
  for (let index = 0; index < items.length; index++) {
    const item = items[index];
    if (typeof item === 'string' || !needsLook(item)) continue;
    const replacement = safe(item, depth, ancestors);
    if (replacement === item) continue;
    if (result === items) result = [...items];
    result[index] = replacement;
  }
  return result;
}

function safeFields(fields: Fields, depth: number, ancestors: Ancestors): Fields {
  let copy: Fields | undefined;
  for (const key in fields) {
    const field = fields[key];
    // Most are strings, which the engine tells apart in the fewest steps.
    if (typeof field === 'string' || !needsLook(field) || !Object.prototype.hasOwnProperty.call(fields, key)) continue;
    const replacement = safe(field, depth, ancestors);
    if (replacement === field) continue;
    copy ??= { ...fields };
    copy[key] = replacement;
  }
  return copy ? (Object.setPrototypeOf(copy, Reflect.getPrototypeOf(fields)) as Fields) : fields;
}

/** A copy would lack the private fields that `toJSON` may read, so the instance stays, behind another `toJSON`. */
function withSafeToJson(instance: { toJSON(): unknown }): object {
  const toJSON = (): unknown => jsonSafe(instance.toJSON());
  // A proxy may not give another value for a frozen object's own property.
  if (Object.hasOwn(instance, 'toJSON') && Object.isFrozen(instance)) {
    return Object.setPrototypeOf({ ...instance, toJSON }, Reflect.getPrototypeOf(instance)) as object;
  }
  return new Proxy(instance, {
    get(target, key) {
      if (key === 'toJSON') return toJSON;
      const member: unknown = Reflect.get(target, key);
      const isMethod = typeof member === 'function' && key !== 'constructor' && !Object.hasOwn(target, key);
      return isMethod ? (member.bind(target) as unknown) : member;
    },
    set: (target, key, value) => Reflect.set(target, key, value),
  });
}
