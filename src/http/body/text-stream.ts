import { Readable } from 'node:stream';
import { BODY } from '../../errors/faults.js';
import { checkCharset, type ChunkDecoder, detectCharset, LONGEST_BYTE_ORDER_MARK, strictDecoder } from '../charsets.js';

/** The request body as a stream of strings, decoded by its charset. */
export class RequestReader extends Readable {
  readonly #bytes: Readable;
  readonly #text: AsyncIterator<string, void>;

  /** @internal */
  constructor(bytes: Readable, charset: string | undefined) {
    super({ encoding: 'utf8' });
    this.#bytes = bytes;
    this.#text = decodeChunks(bytes, checkCharset(charset, BODY));
  }

  override _read(): void {
    this.#text.next().then(
      ({ done, value }) => (value === '' ? this._read() : this.push(done ? null : value)),
      (error: Error) => this.destroy(error),
    );
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#bytes.destroy();
    done(error);
  }
}

async function* decodeChunks(chunks: AsyncIterable<Buffer>, declared: string): AsyncGenerator<string, void> {
  let head = Buffer.alloc(0);
  let decode: ChunkDecoder | undefined;
  const begin = (): string => {
    const { charset, content } = detectCharset(head, declared);
    decode = strictDecoder(charset, BODY);
    return decode(content);
  };
  for await (const chunk of chunks) {
    if (decode) {
      yield decode(chunk);
    } else {
      head = Buffer.concat([head, chunk]);
      if (head.length >= LONGEST_BYTE_ORDER_MARK) yield begin();
    }
  }
  if (!decode) yield begin();
  yield decode!();
}
