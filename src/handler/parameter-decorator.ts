import type { ParameterAlarm, Switched } from '../strict/traps.js';
import { type DecoratorUse, methodMetadata } from './metadata.js';

/** Stands in the compiler's message when a decorator's type does not fit its parameter. */
export interface DecoratorGivesButParameterIs<Gives, Declared> {
  readonly mismatch: [Gives, Declared];
}

type Fits<Value, Target, Key, Index extends number> = Key extends keyof Target
  ? Target[Key] extends (...args: infer Args) => unknown
    ? [Value] extends [Args[Index]]
      ? unknown
      : DecoratorGivesButParameterIs<Value, Args[Index]>
    : unknown
  : unknown;

/** A parameter decorator that compiles only where the parameter can hold a `Value`. With `never` it fits any. */
export type CheckedDecorator<Value = never> = <
  Target extends object,
  Key extends string | symbol,
  Index extends number,
>(
  target: Target,
  key: Key,
  index: Index & Fits<Value, Target, Key, Index>,
) => void;

/** With the `strict` entry point in the program, it also refuses a parameter that falls into one of `Traps`. */
export type GuardedDecorator<Value, Traps> = Switched<ParameterAlarm<Traps>> & CheckedDecorator<Value>;

/** Of each argument that has the option `required`, that option's type. */
type RequiredIn<Argument> = Argument extends object
  ? 'required' extends keyof Argument
    ? Exclude<Argument['required'], undefined>
    : never
  : never;

// Nothing here is exported, so the declarations of a package that makes decorators can spell it out.
type Presence<Required> = false extends Required ? (true extends Required ? never : 'optional') : 'required';

/** A `Value` that may be undefined makes each parameter allow for that, whatever the options say. */
type CustomDecorator<Value, Args extends unknown[]> = [RequiredIn<Args[number]>] extends [never]
  ? (...args: Args) => CheckedDecorator<Value>
  : undefined extends Value
    ? (...args: Args) => CheckedDecorator<Value>
    : <const Given extends Args>(...args: Given) => GuardedDecorator<Value, Presence<RequiredIn<Given[number]>>>;

export function decorateParameter(use: DecoratorUse): (target: object, key: string | symbol, index: number) => void {
  return (target, key, index) => {
    (methodMetadata(target, key).parameters[index] ??= []).unshift(use);
  };
}

/**
 * Makes a decorator for a resolver to look for. `Value` is what the resolver gives, for the compiler to check, and
 * `Args` are the decorator's arguments. With `source: false` it only marks a parameter that another resolver fills.
 */
export function createParameterDecorator<Value = never, Args extends unknown[] = []>(
  name: string,
  { source = true }: { readonly source?: boolean } = {},
): Switched<CustomDecorator<Value, Args>, (...args: Args) => CheckedDecorator<Value>> {
  const decorator = (...args: Args): CheckedDecorator<Value> => decorateParameter({ decorator, name, source, args });
  return decorator as CustomDecorator<Value, Args>;
}
