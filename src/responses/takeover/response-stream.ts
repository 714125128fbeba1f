import type { ServerResponse } from 'node:http';
import { Writable } from 'node:stream';

/** The response body as a stream, which is destroyed if the client leaves. */
export class ResponseStream extends Writable {
  readonly #res: ServerResponse;
  readonly #defaultType: () => string;
  #typed = false;

  /** @internal */
  constructor(res: ServerResponse, defaultType: () => string) {
    super();
    this.#res = res;
    this.#defaultType = defaultType;
  }

  override _write(chunk: Buffer, _encoding: string, done: () => void): void {
    this.#setType();
    // A serverless adapter's response returns nothing, and never drains.
    const hasRoom = this.#res.write(chunk) as boolean | undefined;
    if (hasRoom === false) this.#res.once('drain', done);
    else done();
  }

  override _final(done: () => void): void {
    this.#setType();
    this.#res.end();
    done();
  }

  #setType(): void {
    const res = this.#res;
    if (!this.#typed && !res.headersSent && !res.hasHeader('content-type')) {
      res.setHeader('Content-Type', this.#defaultType());
    }
    this.#typed = true;
  }
}

/** The response body as a stream of text, sent as UTF-8: by default as the route `produces`, or else as text/plain. */
export class ResponseWriter extends ResponseStream {
  /** @internal */
  constructor(res: ServerResponse, producedType: () => string | undefined) {
    super(res, () => (producedType() ?? 'text/plain; charset=utf-8').replace(/charset=[^;]*/i, 'charset=utf-8'));
  }
}
