import {
  registerTemporalClass,
  storedClassNamed,
  storedNameOf,
  temporalClassOf,
  temporalKindOf,
} from '../binding/stored-classes.js';
import { misdeclared } from '../errors/declaration-error.js';
import { MultiValueMap } from '../http/multi-value-map.js';
import { TimeZone } from '../request/request-types.js';

// The format is described in docs/sessions.md. What one release writes, every later one must read.
interface Tagged {
  readonly $type: string;
  readonly name?: string;
  readonly value?: unknown;
}

type Fields = Record<string, unknown>;

function mapFields(fields: object, change: (value: unknown) => unknown): Fields {
  const entries = Object.entries(fields).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries.map(([key, value]) => [key, change(value)]));
}

/** Turns a value into JSON from which `decodeValue` makes an equal one. Plain JSON stays as it is. */
export function encodeValue(value: unknown, parents: readonly object[] = []): unknown {
  switch (typeof value) {
    case 'string':
    case 'boolean':
      return value;
    case 'number':
      return Number.isFinite(value) ? value : { $type: 'number', value: String(value) };
    case 'bigint':
      return { $type: 'bigint', value: String(value) };
    case 'undefined':
      return { $type: 'undefined' };
    case 'object':
      return value === null ? null : encodeObject(value, parents);
    default:
      throw misdeclared(`A ${typeof value} cannot be kept in the session`, 'Keep data only');
  }
}

function encodeObject(value: object, parents: readonly object[]): unknown {
  if (parents.includes(value)) throw misdeclared('A session value contains itself', 'Keep values without cycles');
  const lineage = [...parents, value];
  const encode = (child: unknown): unknown => encodeValue(child, lineage);
  if (Array.isArray(value)) return Array.from(value, encode);
  if (value instanceof Date) return { $type: 'Date', value: value.toJSON() };
  if (value instanceof MultiValueMap) return { $type: 'MultiValueMap', value: encode([...value]) };
  if (value instanceof Map) return { $type: 'Map', value: encode([...value]) };
  if (value instanceof Set) return { $type: 'Set', value: encode([...value]) };
  if (value instanceof URL) return { $type: 'URL', value: value.href };
  if (value instanceof Intl.Locale) return { $type: 'Locale', value: value.toString() };
  if (value instanceof TimeZone) return { $type: 'TimeZone', value: value.id };
  if (Buffer.isBuffer(value)) return { $type: 'Buffer', value: value.toString('base64') };

  const prototype = Object.getPrototypeOf(value) as { constructor: new () => unknown } | null;
  if (prototype === null || prototype === Object.prototype) {
    const fields = mapFields(value, encode);
    return '$type' in fields ? { $type: 'object', value: fields } : fields;
  }
  const kind = temporalKindOf(prototype);
  if (kind) {
    registerTemporalClass(kind, prototype.constructor);
    return { $type: 'Temporal', name: kind, value: (value as { toJSON(): string }).toJSON() };
  }
  return { $type: 'class', name: storedNameOf(prototype.constructor), value: mapFields(value, encode) };
}

export function decodeValue(stored: unknown): unknown {
  if (typeof stored !== 'object' || stored === null) return stored;
  if (Array.isArray(stored)) return stored.map(decodeValue);
  if (!('$type' in stored)) return mapFields(stored, decodeValue);
  const { $type, name = '', value } = stored as Tagged;
  switch ($type) {
    case 'undefined':
      return undefined;
    case 'number':
      return Number(value);
    case 'bigint':
      return BigInt(value as string);
    case 'Date':
      return new Date((value as string | null) ?? NaN);
    case 'MultiValueMap':
      return new MultiValueMap(decodeValue(value) as [string, unknown[]][]);
    case 'Map':
      return new Map(decodeValue(value) as [unknown, unknown][]);
    case 'Set':
      return new Set(decodeValue(value) as unknown[]);
    case 'URL':
      return new URL(value as string);
    case 'Locale':
      return new Intl.Locale(value as string);
    case 'TimeZone':
      return new TimeZone(value as string);
    case 'Buffer':
      return Buffer.from(value as string, 'base64');
    case 'Temporal':
      return temporalClassOf(name).from(value as string);
    case 'object':
      return mapFields(value as object, decodeValue);
    case 'class':
      return revive(name, mapFields(value as object, decodeValue));
    default:
      return stored;
  }
}

/** The fields of a class that has gone come back as a plain object, so that nothing is lost. */
function revive(name: string, fields: Fields): unknown {
  const type = storedClassNamed(name);
  if (!type) return fields;
  // Constructing gives private members, and fields added since, their initial values.
  const instance: unknown = type.length === 0 ? new (type as new () => unknown)() : Object.create(type.prototype);
  return Object.defineProperties(instance, Object.getOwnPropertyDescriptors(fields));
}
