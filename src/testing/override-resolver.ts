import { type Container, ContainerModule } from 'inversify';
import { changeNow } from '../container/inversify-internals.js';
import { misdeclared } from '../errors/declaration-error.js';
import type { ArgumentResolver } from '../handler/argument-resolver.js';
import type { Class } from '../handler/metadata.js';
import { ArgumentResolverComposite, type RegisteredResolver } from '../pipeline/composite.js';

type Resolve = ArgumentResolver['resolveArgument'];

/**
 * Makes a resolver give this value, or what this function returns, for every parameter that it takes. Returns the
 * function that restores it, which leaves alone whatever else was bound in the meantime.
 */
export function overrideResolver(container: Container, resolver: Class<ArgumentResolver>, resolve: Resolve): () => void;
export function overrideResolver(container: Container, resolver: Class<ArgumentResolver>, value: unknown): () => void;
export function overrideResolver(container: Container, resolver: Class<ArgumentResolver>, value: unknown): () => void {
  if (!container.get(ArgumentResolverComposite).resolvers.some(({ type }) => type === resolver)) {
    throw misdeclared(`${resolver.name} is not registered, so there is nothing to override`, 'Call bindResolver first');
  }
  const resolveArgument: Resolve = typeof value === 'function' ? (value as Resolve) : () => value;
  const override = (registered: RegisteredResolver): RegisteredResolver => {
    if (registered.type !== resolver) return registered;
    const real = registered.resolver;
    const standIn: ArgumentResolver = {
      supportsParameter: (parameter) => real.supportsParameter(parameter),
      supportsLeftOver: (parameter) => real.supportsLeftOver?.(parameter) ?? false,
      describeParameter: (parameter) => real.describeParameter?.(parameter),
      describeOperation: (parameter) => real.describeOperation?.(parameter),
      resolveArgument,
    };
    return { ...registered, resolver: standIn };
  };
  const module = new ContainerModule(({ bind, onActivation }) => {
    onActivation(
      ArgumentResolverComposite,
      (_, { resolvers }) => new ArgumentResolverComposite(resolvers.map(override)),
    );
    // An activation alone is not a change that the container tells of.
    bind(Symbol('override')).toConstantValue(resolver);
  });
  container.load(module);
  return () => changeNow(container, 'unload', module);
}
