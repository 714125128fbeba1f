import type { ServerResponse } from 'node:http';
import { Writable } from 'node:stream';

/** The response body as a stream, which is destroyed if the client leaves. */
export class ResponseStream extends Writable {
  readonly #res: ServerResponse;
  readonly #defaultType: string;
  #typed = false;

  /** @internal */
  constructor(res: ServerResponse, defaultType: string) {
    super();
    this.#res = res;
    this.#defaultType = defaultType;
    if (res.destroyed) this.destroy();
    else res.once('close', () => this.destroy());
  }

  override _write(chunk: Buffer, _encoding: string, done: () => void): void {
    this.#setType();
    if (this.#res.write(chunk)) done();
    else this.#res.once('drain', done);
  }

  override _final(done: () => void): void {
    this.#setType();
    this.#res.end();
    done();
  }

  #setType(): void {
    const res = this.#res;
    if (!this.#typed && !res.headersSent && !res.hasHeader('content-type')) {
      res.setHeader('Content-Type', this.#defaultType);
    }
    this.#typed = true;
  }
}

/** The response body as a stream of text, sent as UTF-8 and by default as text/plain. */
export class ResponseWriter extends ResponseStream {
  /** @internal */
  constructor(res: ServerResponse) {
    super(res, 'text/plain; charset=utf-8');
  }
}
