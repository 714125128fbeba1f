import type { ControllerDecorator, HandlerDecorator } from './mapping.js';
import { type Class, classMetadata, methodMetadata } from './metadata.js';

/**
 * Answers errors of these classes and their subclasses, for the method's controller, or for all if that is advice.
 *
 * @example @ExceptionHandler(OutOfStock) @ResponseStatus(409) outOfStock(error: OutOfStock)
 */
export function ExceptionHandler(...errors: [Class, ...Class[]]): HandlerDecorator {
  if (errors.length === 0 || errors.some((type) => typeof type !== 'function')) {
    throw new TypeError('@ExceptionHandler takes one error class or more. Is one imported in a cycle?');
  }
  return (target, key) => {
    const metadata = methodMetadata(target, key);
    metadata.handles = [...errors, ...(metadata.handles ?? [])];
  };
}

/** Marks a class whose `@ExceptionHandler` and `@ModelAttribute` methods serve every controller. List it as one. */
export function ControllerAdvice(): ControllerDecorator {
  return (advice) => {
    classMetadata(advice.prototype as object).isAdvice = true;
  };
}
