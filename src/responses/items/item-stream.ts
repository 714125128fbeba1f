import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { asError } from '../../request/lifecycle.js';
import type { ItemFormat } from './item-formats.js';
import type { ItemSource } from './item-source.js';
import { ServerSentEvent } from './server-sent-event.js';

/** Well within the minute or half minute after which proxies commonly close a silent connection. */
const KEEP_ALIVE_MILLIS = 15_000;

/** Null at the end. */
type Chunk = string | Uint8Array | null;

/** The bytes of a series of items. An item is asked for only when the one before it has been taken. */
export class ItemStream extends Readable {
  readonly source: ItemSource;
  readonly #format: ItemFormat;
  #first: Promise<Chunk> | undefined;
  #keepAlive: NodeJS.Timeout | undefined;
  #isEmpty = true;
  #isWaiting = false;

  constructor(source: ItemSource, format: ItemFormat) {
    super({ highWaterMark: 0 });
    this.source = source;
    this.#format = format;
  }

  /** Gives the iterator one turn of the event loop, in which a failure can still be answered with a status. */
  async start(): Promise<void> {
    this.#first = this.#nextChunk();
    await Promise.race([this.#first, nextTurn()]);
  }

  override _read(): void {
    if (this.#isWaiting) return;
    this.#isWaiting = true;
    this.#keepAlive = this.#keepAlive?.refresh() ?? this.#startKeepAlive();
    const chunk = this.#first ?? this.#nextChunk();
    this.#first = undefined;
    chunk.then(
      (it) => this.#give(it),
      // A turn later, when the items before it have left the socket's buffer.
      (error: unknown) => setImmediate(() => this.destroy(asError(error))),
    );
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    clearInterval(this.#keepAlive);
    this.source.stop();
    done(error);
  }

  async #nextChunk(): Promise<Chunk> {
    for (;;) {
      const { done, value } = await this.source.next();
      if (done || this.destroyed) return null;
      const item = value instanceof ServerSentEvent ? value : new ServerSentEvent(value);
      const chunk = this.#format.item(item, this.#isEmpty);
      if (chunk.length > 0) return chunk;
    }
  }

  #give(chunk: Chunk): void {
    if (this.destroyed) return;
    if (chunk === null) {
      clearInterval(this.#keepAlive);
      if (this.#format.end) this.push(this.#format.end(this.#isEmpty));
    } else {
      this.#isEmpty = false;
      this.#isWaiting = false;
    }
    this.push(chunk);
  }

  #startKeepAlive(): NodeJS.Timeout | undefined {
    const { filler } = this.#format;
    if (filler === undefined) return undefined;
    return setInterval(() => {
      if (this.readableLength === 0) this.push(filler);
    }, KEEP_ALIVE_MILLIS);
  }
}
