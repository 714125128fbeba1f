export type MaybePromise<T> = T | Promise<T>;

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && value !== null && typeof (value as PromiseLike<unknown>).then === 'function';
}

/** Like `then`, but stays synchronous for a value that is already there. */
export function andThen<T, R>(value: MaybePromise<T>, next: (value: T) => MaybePromise<R>): MaybePromise<R> {
  return isThenable(value) ? Promise.resolve(value as Promise<T>).then(next) : next(value);
}

/** Like `Promise.all`, but stays synchronous where no value is a promise. */
export function whenAll<R>(values: unknown[], next: (values: unknown[]) => R): MaybePromise<R> {
  for (const value of values) if (value instanceof Promise) return quiet(Promise.all(values).then(next));
  return next(values);
}

export function ignore(): void {}

/** For a promise that a failure elsewhere may leave with nobody waiting for it. */
export function quiet<T>(promise: Promise<T>): Promise<T> {
  promise.catch(ignore);
  return promise;
}
