import type { ServerResponse } from 'node:http';
import type { Readable, Writable } from 'node:stream';
import type { Context } from 'koa';
import { ignore, quiet } from '../../promises/maybe-promise.js';
import { ResponseHold } from './hold-response.js';

/** A response that the handler writes itself. */
export class Takeover {
  /** Rejects if the response cannot be written. */
  readonly failure: Promise<never>;
  readonly #closed: Promise<void>;
  readonly #ctx: Context;
  readonly #hold: ResponseHold;
  readonly #statusBefore: number;
  readonly #streams: Writable[] = [];
  #fail: (error: unknown) => void = ignore;
  #piped = false;

  constructor(ctx: Context, beforeStart: () => Promise<void> | undefined) {
    const { res } = ctx;
    this.#ctx = ctx;
    this.#statusBefore = res.statusCode;
    // Koa starts every response at 404.
    if (res.statusCode === 404) res.statusCode = 200;
    ctx.respond = false;
    this.failure = quiet(new Promise((_, reject) => (this.#fail = reject)));
    this.#closed = new Promise((resolve) => (res.destroyed ? resolve() : res.once('close', resolve)));
    this.#hold = new ResponseHold(res, beforeStart, this.#fail);
    this.#watch(res);
  }

  /** Whether the handler has written, or piped something that will. */
  get begun(): boolean {
    return this.#hold.touched || this.#piped;
  }

  /** A stream given to the handler ends when the handler returns, unless something is piped into it. */
  adopt<Stream extends Writable>(stream: Stream): Stream {
    this.#streams.push(stream);
    this.#watch(stream);
    return stream;
  }

  /** Resolves once the response has ended or the client has left. */
  finish(): Promise<void> {
    if (!this.#piped) for (const stream of this.#streams) if (stream.writable) stream.end();
    return Promise.race([this.failure, this.#closed]);
  }

  /** Returns the response to Koa. One that has begun is cut off, so that the client cannot take it for whole. */
  giveBack(): void {
    const { res } = this.#ctx;
    this.#hold.drop();
    for (const stream of this.#streams) stream.destroy();
    if (res.headersSent) {
      if (!res.writableEnded) res.destroy();
      return;
    }
    this.#ctx.respond = true;
    if (res.statusCode === 200) res.statusCode = this.#statusBefore;
  }

  #watch(target: Writable | ServerResponse): void {
    target.on('error', this.#fail).on('pipe', (source: Readable) => {
      this.#piped = true;
      // `pipe` alone neither reports its source's failure nor frees the source when the client leaves.
      source.on('error', this.#fail);
      this.#ctx.res.once('close', () => source.destroy?.());
    });
  }
}
