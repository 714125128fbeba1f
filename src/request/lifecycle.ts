import type { Context } from 'koa';
import { hasClientLeft, whenResponseEnds } from '../http/response-end.js';
import { ignore, type MaybePromise, quiet } from '../promises/maybe-promise.js';
import { reportOnlyFailures } from './disconnection.js';

/** `refused`: the arguments could not be resolved, so the handler never ran. `failed`: anything else threw. */
export type Outcome = 'answered' | 'refused' | 'failed';

/** Koa takes nothing else for an error. */
export function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(String(thrown), { cause: thrown });
}

/** What features have asked to happen at the turning points of one request. Most requests need none. */
export class Lifecycle {
  readonly #ctx: Context;
  readonly #onFailure: (() => void)[] = [];
  readonly #before: ((outcome: Outcome) => unknown)[] = [];
  readonly #after: (() => unknown)[] = [];
  #interruptions: Promise<never>[] = [];
  #abort: AbortController | undefined;
  #isHandled: boolean;

  constructor(ctx: Context, isHandled: boolean) {
    this.#ctx = ctx;
    this.#isHandled = isHandled;
  }

  get signal(): AbortSignal {
    if (this.#abort) return this.#abort.signal;
    const abort = (this.#abort = new AbortController());
    reportOnlyFailures(this.#ctx);
    whenResponseEnds(this.#ctx, () => {
      if (hasClientLeft(this.#ctx)) abort.abort();
    });
    return abort.signal;
  }

  /** Tells the handler that nobody will read what it has yet to give. */
  abort(): void {
    (this.#abort ??= new AbortController()).abort();
  }

  /** Whether an error is only the work's way of stopping for the signal. */
  isAbort(error: unknown): boolean {
    const signal = this.#abort?.signal;
    if (!signal?.aborted) return false;
    const { name, cause } = Object(error) as Partial<Error>;
    // axios calls it a CanceledError.
    return name === 'AbortError' || name === 'CanceledError' || cause === signal.reason;
  }

  /** A failure that the handler may never notice, and that ends the wait for it. */
  interruptOn(failure: Promise<never>): void {
    this.#interruptions.push(quiet(failure));
  }

  unlessInterrupted<Value>(work: PromiseLike<Value>): Promise<Value> {
    return Promise.race([work, ...this.#interruptions]);
  }

  /** Undoes what would be in the way of answering an error. */
  onFailure(undo: () => void): void {
    this.#onFailure.push(undo);
  }

  beforeResponse(work: (outcome: Outcome) => unknown): void {
    this.#before.push(work);
  }

  afterResponse(work: () => unknown): void {
    if (this.#after.push(work) === 1 && this.#isHandled) this.#cleanUpAtEnd();
  }

  /** Runs what is due before the response. No promise is made where nothing is. */
  prepareResponse(): Promise<void> | undefined {
    return this.#before.length === 0 ? undefined : this.#runBefore();
  }

  /** The error that is being answered goes before any that this work has. */
  fail(outcome: 'refused' | 'failed'): MaybePromise<void> {
    this.#interruptions = [];
    for (const undo of this.#onFailure.splice(0)) undo();
    return this.#before.length === 0 ? undefined : this.#runBeforeFailure(outcome);
  }

  /** From now on nothing but the response itself uses the request. */
  handled(): void {
    this.#isHandled = true;
    if (this.#after.length > 0) this.#cleanUpAtEnd();
  }

  /** Last in, first out, so that nothing is let go of before what was built on it. */
  async cleanUp(): Promise<void> {
    for (const work of this.#after.splice(0).reverse()) {
      try {
        await work();
      } catch (error) {
        this.#ctx.app.emit('error', asError(error), this.#ctx);
      }
    }
  }

  async #runBefore(): Promise<void> {
    for (let work; (work = this.#before.pop());) await work('answered');
  }

  async #runBeforeFailure(outcome: Outcome): Promise<void> {
    for (let work; (work = this.#before.pop());) await Promise.resolve(outcome).then(work).catch(ignore);
  }

  #cleanUpAtEnd(): void {
    whenResponseEnds(this.#ctx, () => void this.cleanUp().catch(ignore));
  }
}
