import type { MethodDeclaration } from './controller.js';
import type { Responses } from './declared-responses.js';
import type { ControllerDecorator, HandlerDecorator } from './mapping.js';
import { type Class, classMetadata, methodMetadata } from './metadata.js';

interface ExceptionHandlerOptions {
  /** What it answers with, written as a mapping's is. */
  readonly responses?: Responses;
}

/**
 * Answers errors of these classes and their subclasses, for the method's controller, or for all if that is advice.
 *
 * @example @ExceptionHandler(OutOfStock, { responses: { 409: Shortage } }) outOfStock(error: OutOfStock)
 */
export function ExceptionHandler(
  ...args: [Class, ...Class[]] | [Class, ...Class[], ExceptionHandlerOptions]
): HandlerDecorator {
  const last = args.at(-1);
  const options = typeof last === 'object' && last !== null ? last : undefined;
  const errors = (options ? args.slice(0, -1) : args) as Class[];
  if (errors.length === 0 || errors.some((type) => typeof type !== 'function')) {
    throw new TypeError('@ExceptionHandler takes one error class or more. Is one imported in a cycle?');
  }
  return (target, key) => {
    const metadata = methodMetadata(target, key);
    metadata.handles = [...errors, ...(metadata.handles ?? [])];
    if (options)
      metadata.decorators.unshift({ decorator: ExceptionHandler, name: 'ExceptionHandler', args: [options] });
  };
}

export function exceptionResponsesOf({ decorators }: MethodDeclaration): Responses | undefined {
  const options = decorators.find(({ decorator }) => decorator === ExceptionHandler)?.args[0];
  return (options as ExceptionHandlerOptions | undefined)?.responses;
}

/** Marks a class whose `@ExceptionHandler` and `@ModelAttribute` methods serve every controller. List it as one. */
export function ControllerAdvice(): ControllerDecorator {
  return (advice) => {
    classMetadata(advice.prototype as object).isAdvice = true;
  };
}
