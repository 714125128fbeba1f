import type { ServerResponse } from 'node:http';
import type { Readable, Writable } from 'node:stream';
import type { Context } from 'koa';
import { ignore } from '../../promises/maybe-promise.js';
import { ResponseHold } from './hold-response.js';
import { RequestState } from '../../request/request-state.js';
import type { WebRequest } from '../../request/web-request.js';

export const TAKEOVER = new RequestState<Takeover>();

/** A response that the handler writes itself. */
export class Takeover {
  readonly #request: WebRequest;
  readonly #closed: Promise<void>;
  readonly #ctx: Context;
  readonly #hold: ResponseHold;
  readonly #statusBefore: number;
  readonly #streams: Writable[] = [];
  #fail: (error: unknown) => void = ignore;
  #piped = false;

  constructor(request: WebRequest) {
    const { ctx, lifecycle } = request;
    this.#request = request;
    const { res } = ctx;
    this.#ctx = ctx;
    this.#statusBefore = res.statusCode;
    // Koa starts every response at 404.
    if (res.statusCode === 404) res.statusCode = 200;
    ctx.respond = false;
    lifecycle.interruptOn(new Promise((_, reject) => (this.#fail = reject)));
    lifecycle.onFailure(() => this.giveBack());
    this.#closed = new Promise((resolve) => (res.destroyed ? resolve() : res.once('close', resolve)));
    this.#hold = new ResponseHold(res, () => request.beforeHeaders(), this.#fail);
    this.#watch(res);
  }

  /** Whether it, and not what the handler returned, is the answer. `return res.end()` gives the argument back. */
  answers(result: unknown): boolean {
    if (this.#hold.touched || this.#piped || result === undefined) return true;
    return result === this.#ctx.res || this.#streams.includes(result as Writable);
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
    return this.#request.lifecycle.unlessInterrupted(this.#closed);
  }

  /** Returns the response to Koa. One that has begun is cut off, so that the client cannot take it for whole. */
  giveBack(): void {
    const { res } = this.#ctx;
    if (TAKEOVER.get(this.#request) !== this) return;
    TAKEOVER.set(this.#request, undefined);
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
