import type { ControllerDecorator, HandlerDecorator } from './mapping.js';
import { metadataAt } from './metadata.js';

/**
 * Makes a decorator for classes and methods, for an interceptor to look for. `Args` are its arguments.
 *
 * @example const Roles = createHandlerDecorator<string[]>('Roles')
 */
export function createHandlerDecorator<Args extends unknown[] = unknown[]>(
  name: string,
): (...args: Args) => ControllerDecorator & HandlerDecorator {
  const decorator =
    (...args: Args) =>
    (target: object, key?: string | symbol): void => {
      metadataAt(target, key).decorators.unshift({ decorator, name, args });
    };
  return decorator;
}
