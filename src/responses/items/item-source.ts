import { AsyncResource } from 'node:async_hooks';
import { ignore } from '../../promises/maybe-promise.js';
import { asError } from '../../request/lifecycle.js';
import type { WebRequest } from '../../request/web-request.js';

/** How long the request's clean-up waits for an iterator's own. One that is waiting for an item may never get to it. */
const STOPPING_MILLIS = 250;

export type Items = AsyncIterable<unknown> | Generator;

/** A handler's iterator, which runs in its request's context, and is stopped once nobody reads it. */
export class ItemSource {
  readonly items: Items;
  readonly #iterator: AsyncIterator<unknown> | Iterator<unknown>;
  readonly #request: WebRequest;
  readonly #context = new AsyncResource('ItemSource');
  #isOver = false;
  #latest: Promise<IteratorResult<unknown>> | undefined;
  #stopping: Promise<void> | undefined;

  constructor(items: Items, request: WebRequest) {
    this.items = items;
    this.#iterator = Symbol.asyncIterator in items ? items[Symbol.asyncIterator]() : items;
    this.#request = request;
    // Ahead of the disposal of services, which a `finally` may still use.
    request.afterResponse(() => this.#waitForStop());
  }

  next(): Promise<IteratorResult<unknown>> {
    return (this.#latest = this.#pull());
  }

  /** For another reader, in place of a stream that has asked for its first item and sent nothing. */
  async *unsent(): AsyncGenerator {
    for (let given; ;) {
      given = this.#latest === given ? this.next() : this.#latest!;
      const { done, value } = await given;
      if (done) return;
      yield value;
    }
  }

  /** `return` reaches a generator only at a `yield`, so the signal is there to end whatever it is waiting for. */
  stop(): void {
    if (this.#isOver) return;
    this.#isOver = true;
    this.#request.lifecycle.abort();
    this.#stopping = this.#context
      .runInAsyncScope(async () => this.#iterator.return?.())
      .then(ignore, (error: unknown) => this.#report(error));
  }

  async #pull(): Promise<IteratorResult<unknown>> {
    try {
      const result = await this.#context.runInAsyncScope(() => this.#iterator.next());
      if (result.done) this.#isOver = true;
      return result;
    } catch (error) {
      if (this.#isOver) this.#report(error);
      this.#isOver = true;
      throw error;
    }
  }

  #waitForStop(): Promise<void> | undefined {
    this.stop();
    const stopping = this.#stopping;
    if (!stopping) return undefined;
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, STOPPING_MILLIS);
      void stopping.then(() => {
        clearTimeout(timer);
        resolve();
      });
    });
  }

  /** For a failure that has no response left to go into. */
  #report(error: unknown): void {
    const { ctx, lifecycle } = this.#request;
    if (!lifecycle.isAbort(error)) ctx.app.emit('error', asError(error), ctx);
  }
}
