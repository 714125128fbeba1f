import type { ServerResponse } from 'node:http';
import type { Readable, Writable } from 'node:stream';
import type { Context } from 'koa';
import { hasClientLeft, whenResponseEnds } from '../../http/response-end.js';
import { ignore } from '../../promises/maybe-promise.js';
import { cutOff, reportOnlyFailures } from '../../request/disconnection.js';
import { RequestState } from '../../request/request-state.js';
import type { WebRequest } from '../../request/web-request.js';
import { ResponseHold } from './hold-response.js';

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
    this.#closed = new Promise((resolve) => whenResponseEnds(ctx, resolve));
    this.#hold = new ResponseHold(res, {
      beforeStart: () => request.beforeHeaders(),
      fail: this.#fail,
      refuseBody: ctx.method === 'HEAD' ? () => this.#stopHandler() : undefined,
    });
    reportOnlyFailures(ctx);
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
    whenResponseEnds(this.#ctx, () => {
      if (hasClientLeft(this.#ctx)) this.#stopHandler();
      else stream.destroy();
    });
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
    if (res.headersSent) return cutOff(this.#ctx);
    this.#ctx.respond = true;
    if (res.statusCode === 200) res.statusCode = this.#statusBefore;
  }

  /** Returns the signal's reason. The streams fail with it, which ends a wait for `drain` and is logged by nobody. */
  #stopHandler(): Error {
    const { lifecycle } = this.#request;
    lifecycle.abort();
    const reason = lifecycle.signal.reason as Error;
    for (const stream of this.#streams) stream.destroy(reason);
    return reason;
  }

  #watch(target: Writable | ServerResponse): void {
    // A handler that was told to stop is waited for, since it may still be using the request's services.
    const fail = (error: unknown): void => {
      if (!this.#request.lifecycle.isAbort(error)) this.#fail(error);
    };
    target.on('error', fail).on('pipe', (source: Readable) => {
      this.#piped = true;
      // `pipe` alone neither reports its source's failure nor frees the source when the client leaves.
      source.on('error', fail);
      // Behind `pipeline`, so that it fails with the reason rather than with the source's early close.
      whenResponseEnds(this.#ctx, () => setImmediate(() => source.destroy?.()));
    });
  }
}
