import { type Bind, type BindInWhenOnFluentSyntax, injectable, injectFromBase } from 'inversify';
import { DeclarationError, messageOf } from '../errors/declaration-error.js';
import type { Class } from '../handler/metadata.js';

// For a class with fields and no constructor, compilers write one that calls super(...arguments).
const OWN_SUPER_CALL = /\bsuper\s*\((?!\s*\.\.\.)/;
const prepared = new WeakSet<Class>();

function inheritsConstructor(type: Class): boolean {
  return type.length === 0 && !OWN_SUPER_CALL.test(Function.prototype.toString.call(type));
}

/** Left to itself, Inversify leaves inherited dependencies undefined. */
function inheritDependencies(type: Class): void {
  const base = Reflect.getPrototypeOf(type) as Class;
  if (base === Function.prototype) return;
  makeInjectable(base);
  try {
    injectFromBase({ extendConstructorArguments: inheritsConstructor(type), extendProperties: true })(type);
  } catch {
    // The base class has parameters that are not for injection, as EventEmitter has.
  }
}

/** Lets constructor parameters be injected by their types, and a subclass be injected as its base class is. */
export function makeInjectable(type: Class): void {
  if (prepared.has(type)) return;
  prepared.add(type);
  inheritDependencies(type);
  try {
    injectable()(type);
  } catch {
    // It has @injectable() already.
  }
}

/** Inversify reads a class's metadata here, and does not say that the compiler records none without a decorator. */
export function bindToSelf(binder: { readonly bind: Bind }, type: Class): BindInWhenOnFluentSyntax<unknown> {
  try {
    return binder.bind(type).toSelf();
  } catch (error) {
    if (!messageOf(error).includes('missing metadata')) throw error;
    const problem = 'The container cannot tell what to give its constructor';
    const cure = 'Put @injectable() on the class, and @inject(…) on each parameter whose type is no class';
    throw new DeclarationError({ where: type.name, problem, cure }, { cause: error });
  }
}
