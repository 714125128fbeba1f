import { createRequire } from 'node:module';
import { misdeclared } from '../errors/declaration-error.js';

type StoredClass = abstract new (...args: never[]) => unknown;

export interface TemporalClass {
  from(text: string): unknown;
}

const names = new Map<StoredClass, string>();
/** Those that neither `@Field` nor `@StoredAs` has named. */
const givingWay = new Set<StoredClass>();
const temporalClasses = new Map<string, TemporalClass>();

/** Makes a class known under a name, so that any process that runs the same code can bring its instances back. */
export function registerStoredClass(type: StoredClass, name?: string): void {
  if (name !== undefined || !names.has(type)) names.set(type, name ?? type.name);
  givingWay.delete(type);
}

/** For a model that only its validation rules make one. It has its name unless a registered class has that. */
export function offerStoredClass(type: StoredClass): void {
  if (names.has(type)) return;
  names.set(type, type.name);
  givingWay.add(type);
}

/**
 * Names a class for the session. A model has its class name by default; give one to any other class, to models that
 * share a name, and to keep stored values across a rename or a minifier.
 */
export function StoredAs(name: string): (type: StoredClass) => void {
  return (type) => registerStoredClass(type, name);
}

function classesNamed(name: string): StoredClass[] {
  const found: StoredClass[] = [];
  for (const [type, known] of names) if (known === name) found.push(type);
  const registered = found.filter((type) => !givingWay.has(type));
  return registered.length > 0 ? registered : found;
}

export function storedNameOf(type: StoredClass): string {
  const name = names.get(type);
  if (name === undefined) {
    throw misdeclared(
      `A ${type.name} cannot be kept in the session`,
      `Keep plain data instead, or put @StoredAs('${type.name}') on the class if it is yours`,
    );
  }
  if (storedClassNamed(name) !== type) {
    throw misdeclared(`Several classes are stored as ${name}`, "Tell them apart with @StoredAs('a unique name')");
  }
  return name;
}

export function storedClassNamed(name: string): StoredClass | undefined {
  const found = classesNamed(name);
  return found.length === 1 ? found[0] : undefined;
}

/** `PlainDate` for a Temporal.PlainDate, be it native or from any polyfill. */
export function temporalKindOf(prototype: unknown): string | undefined {
  const tag = (prototype as { [Symbol.toStringTag]?: unknown } | undefined)?.[Symbol.toStringTag];
  return typeof tag === 'string' && tag.startsWith('Temporal.') ? tag.slice('Temporal.'.length) : undefined;
}

/** Remembers which implementation of Temporal the application uses. */
export function registerTemporalClass(kind: string, type: unknown): void {
  temporalClasses.set(kind, type as TemporalClass);
}

export function temporalClassOf(kind: string): TemporalClass {
  type Host = { Temporal?: Record<string, TemporalClass> };
  const fromPolyfill = (): Host => createRequire(import.meta.url)('temporal-polyfill') as Host;
  return temporalClasses.get(kind) ?? ((globalThis as Host).Temporal ?? fromPolyfill().Temporal)![kind]!;
}
