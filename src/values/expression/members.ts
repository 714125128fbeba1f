import { builtInMethod, checkIndex, isPlainObject } from './methods.js';
import { describe } from './operators.js';
import { ExpressionError } from './tokens.js';

const FORBIDDEN = /^(constructor|prototype|__.*__)$/;
// In case a service holds one of these as a member.
const RUNS_CODE = new Set(['eval', 'Function', 'AsyncFunction', 'GeneratorFunction', 'AsyncGeneratorFunction']);
// What these offer is reached only through the lists in methods.ts.
const CLOSED_PROTOTYPES = new Set<unknown>([Object.prototype, Array.prototype, Map.prototype, Set.prototype]);

export function checkName(name: string): string {
  if (FORBIDDEN.test(name)) throw new ExpressionError(`'${name}' is out of reach`);
  return name;
}

/** Every value that an expression holds passes here. With no function among them, none leads on to `Function`. */
export function admit(value: unknown): unknown {
  if (typeof value === 'function') throw new ExpressionError('a function can only be called as a method');
  if (value === globalThis || value === process) throw new ExpressionError('globals are out of reach');
  if (value instanceof Promise) {
    value.catch(() => {});
    throw new ExpressionError('a promise cannot be used, since expressions are synchronous');
  }
  return value ?? null;
}

export function hasMember(target: unknown, name: string): target is Record<string, unknown> {
  checkName(name);
  if (typeof target !== 'object') return false;
  for (let owner = target; owner && !CLOSED_PROTOTYPES.has(owner); owner = Object.getPrototypeOf(owner) as object) {
    if (Object.hasOwn(owner, name)) return true;
  }
  return false;
}

export function readProperty(target: unknown, name: string): unknown {
  if (hasMember(target, name)) return admit(target[name]);
  if (typeof target === 'string' && name === 'length') return target.length;
  if (target instanceof Map && target.has(name)) return admit(target.get(name));
  if ((target instanceof Map || target instanceof Set) && name === 'size') return target.size;
  throw noMember(target, 'property', name);
}

export function readIndex(target: unknown, index: unknown): unknown {
  if (typeof target === 'string' || Array.isArray(target)) return admit(target[checkIndex(index, target.length)]);
  if (target instanceof Map) return admit(target.get(index));
  if (typeof index !== 'string' && typeof index !== 'number') throw new ExpressionError(`${describe(index)} is no key`);
  const key = String(index);
  return isPlainObject(target) && !hasMember(target, key) ? null : readProperty(target, key);
}

export function findMethod(target: unknown, name: string): (args: unknown[]) => unknown {
  const own = hasMember(target, name) ? target[name] : undefined;
  if (typeof own === 'function' && !RUNS_CODE.has(own.name)) {
    return (args) => Reflect.apply(own, target, args) as unknown;
  }
  const builtIn = target === null ? undefined : builtInMethod(target, name);
  if (!builtIn) throw noMember(target, 'method', name);
  return (args) => {
    try {
      return builtIn(args);
    } catch (error) {
      throw error instanceof ExpressionError ? error : new ExpressionError(`${name}: ${(error as Error).message}`);
    }
  };
}

function noMember(target: unknown, kind: string, name: string): ExpressionError {
  const hint = target === null ? ' (?. passes over null)' : '';
  return new ExpressionError(`${describe(target)} has no ${kind} '${name}'${hint}`);
}
