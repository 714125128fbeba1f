import type { IncomingMessage } from 'node:http';
import type { Readable, Transform } from 'node:stream';
import { createBrotliDecompress, createGunzip, createInflate } from 'node:zlib';
import { BODY, refusals } from '../../errors/faults.js';
import { exceeded, type Limits } from '../limits.js';
import { http2StreamOf, isDisconnected, stallTimer } from '../transport.js';

export interface BodySink {
  data(chunk: Buffer): void;
  end(): void;
  fail(error: Error): void;
}

const INFLATERS = new Map<string, () => Transform>([
  ['gzip', createGunzip],
  ['x-gzip', createGunzip],
  ['deflate', createInflate],
  ['br', createBrotliDecompress],
]);

/** Refuses what the headers alone rule out, and returns the encoding that has to be undone. */
export function checkBodyHeaders(req: IncomingMessage, limits: Limits, limit: 'body' | 'request'): string | undefined {
  if (Number(req.headers['content-length']) > limits[limit]) throw exceeded(limits, limit, BODY);
  const encoding = req.headers['content-encoding']?.toLowerCase();
  if (!encoding || encoding === 'identity') return undefined;
  if (!INFLATERS.has(encoding)) throw refusals.unsupportedEncoding(encoding);
  return encoding;
}

/**
 * Passes a request's inflated bytes to a sink, and fails past the limit or when the client stalls or leaves.
 * It never destroys the request, since the client has yet to hear why it was refused.
 */
export class BodyFlow {
  readonly #req: IncomingMessage;
  readonly #sink: BodySink;
  readonly #inflater: Transform | undefined;
  readonly #output: Readable;
  readonly #stallTimer: NodeJS.Timeout;
  #stopped = false;

  constructor(req: IncomingMessage, limits: Limits, limit: 'body' | 'request', sink: BodySink) {
    const encoding = checkBodyHeaders(req, limits, limit);
    if (req.destroyed || isDisconnected(req)) throw refusals.incomplete();
    this.#req = req;
    this.#sink = sink;
    this.#inflater = encoding === undefined ? undefined : INFLATERS.get(encoding)?.();
    this.#output = this.#inflater ?? req;
    this.#stallTimer = stallTimer(() => this.#onStall(limits), limits.stallMillis);

    let received = 0;
    req.on('data', (chunk: Buffer) => {
      if (this.#stopped) return;
      received += chunk.length;
      if (received > limits[limit]) return this.#fail(exceeded(limits, limit, BODY));
      if (received > chunk.length) this.#stallTimer.refresh();
      if (!this.#inflater) sink.data(chunk);
    });
    req.on('close', () => {
      if (!req.readableEnded) this.#fail(refusals.incomplete());
    });
    // HTTP/2 ends the body of a cancelled request as if it were whole.
    http2StreamOf(req)?.on('aborted', () => this.#fail(refusals.incomplete()));
    this.#output.on('end', () => {
      if (this.#stop()) sink.end();
    });

    if (this.#inflater) {
      let inflated = 0;
      this.#inflater.on('data', (chunk: Buffer) => {
        inflated += chunk.length;
        if (inflated > limits[limit]) this.#fail(exceeded(limits, limit, BODY));
        else if (!this.#stopped) sink.data(chunk);
      });
      this.#inflater.on('error', (error) => this.#fail(refusals.malformed(BODY, `valid ${encoding}`, error.message)));
      req.pipe(this.#inflater);
    }
    req.resume();
  }

  pause(): void {
    this.#output.pause();
  }

  resume(): void {
    if (!this.#output.isPaused() || this.#stopped) return;
    this.#stallTimer.refresh();
    this.#output.resume();
  }

  /** Stops listening; the rest of the body is thrown away as it comes. */
  cancel(): void {
    if (this.#stop()) this.#req.resume();
  }

  #onStall(limits: Limits): void {
    const waitingOnUs = this.#output.isPaused() || this.#req.complete;
    if (waitingOnUs) this.#stallTimer.refresh();
    else this.#fail(refusals.stalled(limits.stallMillis));
  }

  #fail(error: Error): void {
    if (this.#stopped) return;
    this.cancel();
    this.#sink.fail(error);
  }

  #stop(): boolean {
    if (this.#stopped) return false;
    this.#stopped = true;
    clearTimeout(this.#stallTimer);
    if (this.#inflater) {
      this.#req.unpipe(this.#inflater).resume();
      this.#inflater.destroy();
    }
    return true;
  }
}
