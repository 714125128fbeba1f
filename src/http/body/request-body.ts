import { Readable } from 'node:stream';
import type { Context } from 'koa';
import { misdeclared } from '../../errors/declaration-error.js';
import { BODY, refusals } from '../../errors/faults.js';
import type { Limits } from '../limits.js';
import { FORM_TYPE, JSON_TYPE, type MediaType, MULTIPART_TYPE, parseMediaType } from '../media-type.js';
import { adoptMultipart } from '../multipart/adopt-multipart.js';
import { MultipartRequest } from '../multipart/multipart-request.js';
import { readMultipart } from '../multipart/read-multipart.js';
import { TempFiles } from '../multipart/temp-files.js';
import { type Pairs, toPairs } from '../pairs.js';
import { hasBody } from '../transport.js';
import { parseForm } from '../url/urlencoded.js';
import { HttpMessage } from './http-message.js';
import { flattenForm, type ParsedElsewhere, parsedElsewhere } from './parsed-elsewhere.js';
import { openBodyStream, readBodyBytes } from './read-body.js';

const NO_BYTES = Buffer.alloc(0);

interface BodySettings {
  readonly limits: Limits;
  readonly uploadDirectory: string;
}

interface BodyOwner {
  afterResponse(work: () => unknown): void;
}

/** The one owner of a request's body stream. Each view of the body is read when first asked for, and once. */
export class RequestBodySource {
  readonly mediaType: MediaType;
  readonly present: boolean;
  /** Set where the application's own parser has already consumed the stream. */
  readonly parsed: ParsedElsewhere | undefined;
  /** Infinite until the body has been read whole. */
  size = Infinity;
  readonly #ctx: Context;
  readonly #limits: Limits;
  readonly #uploadDirectory: string;
  readonly #owner: BodyOwner;
  #bytes: Promise<Buffer> | undefined;
  #multipart: Promise<MultipartRequest> | undefined;
  #stream: Readable | undefined;

  constructor(ctx: Context, { limits, uploadDirectory }: BodySettings, owner: BodyOwner) {
    this.#owner = owner;
    this.#ctx = ctx;
    this.#limits = limits;
    this.#uploadDirectory = uploadDirectory;
    this.mediaType = parseMediaType(ctx.req.headers['content-type']);
    this.parsed = parsedElsewhere(ctx);
    this.present = hasBody(ctx.req);
  }

  get isForm(): boolean {
    return (this.mediaType.type === FORM_TYPE || this.mediaType.type === MULTIPART_TYPE) && this.present;
  }

  get isMultipart(): boolean {
    return this.mediaType.type === MULTIPART_TYPE && this.present;
  }

  bytes(): Promise<Buffer> {
    return (this.#bytes ??= this.#readBytes());
  }

  /** Text that another parser left is decoded already, whatever charset the request declared. */
  get charset(): string | undefined {
    const isDecoded = this.parsed && !Buffer.isBuffer(this.parsed.rawBody ?? this.parsed.body);
    return isDecoded ? undefined : this.mediaType.parameters.charset;
  }

  toMessage(bytes: Buffer): HttpMessage {
    this.size = bytes.length;
    const { mediaType } = this;
    const declared = this.parsed
      ? { ...mediaType, parameters: { ...mediaType.parameters, charset: this.charset } }
      : mediaType;
    return new HttpMessage(bytes, declared, this.#limits);
  }

  form(): Promise<Pairs> {
    if (this.mediaType.type === MULTIPART_TYPE) return this.multipart().then(({ fields }) => toPairs(fields));
    if (this.parsed && this.parsed.rawBody === undefined) return Promise.resolve().then(() => this.#parsedForm());
    return this.bytes().then((bytes) => {
      this.size = bytes.length;
      return parseForm(bytes, this.mediaType.parameters.charset, this.#limits);
    });
  }

  multipart(): Promise<MultipartRequest> {
    return (this.#multipart ??= this.#readMultipart());
  }

  stream(): Readable {
    if (!this.#bytes && !this.parsed && this.present) {
      this.#checkNotStreamed();
      return (this.#stream = openBodyStream(this.#ctx.req, this.#limits));
    }
    const bytes = (): Promise<Buffer> => this.bytes();
    async function* once(): AsyncGenerator<Buffer> {
      yield await bytes();
    }
    return Readable.from(once(), { objectMode: false });
  }

  /** Lets go of a stream that was not read to its end. */
  close(): void {
    this.#stream?.destroy();
  }

  #readBytes(): Promise<Buffer> {
    if (!this.present) return Promise.resolve(NO_BYTES);
    if (this.parsed || this.#stream) return Promise.resolve().then(() => this.#leftOverBytes());
    return readBodyBytes(this.#ctx.req, this.#limits);
  }

  #leftOverBytes(): Buffer {
    // It is the client who chose to send parts to a handler that wants the body whole.
    if (this.mediaType.type === MULTIPART_TYPE) {
      throw refusals.unsupportedMediaType(BODY, MULTIPART_TYPE, [JSON_TYPE, FORM_TYPE, 'text/plain']);
    }
    this.#checkNotStreamed();
    const raw = this.parsed?.rawBody ?? this.#parsedBody();
    if (typeof raw === 'string' || Buffer.isBuffer(raw)) return Buffer.from(raw);
    throw misdeclared(
      "The handler needs the body as it was sent, but the application's body parser kept only the parsed value",
      'Give koa-body { includeUnparsed: true }, or mount the parser after these routes',
    );
  }

  #parsedForm(): Pairs {
    return flattenForm(this.#parsedBody(), this.#limits);
  }

  #parsedBody(): unknown {
    if (this.parsed?.body !== undefined) return this.parsed.body;
    throw misdeclared(
      'Earlier middleware consumed the request body and left nothing on ctx.request.body',
      'Mount that middleware after these routes, or have it set ctx.request.rawBody',
    );
  }

  async #readMultipart(): Promise<MultipartRequest> {
    if (!this.isMultipart) return new MultipartRequest([], this.#limits);
    if (this.parsed) return adoptMultipart(this.#parsedForm(), this.parsed, this.#limits);
    const files = new TempFiles(this.#uploadDirectory);
    this.#owner.afterResponse(() => files.remove());
    return readMultipart(this.stream(), this.mediaType, this.#limits, files);
  }

  #checkNotStreamed(): void {
    if (!this.#stream) return;
    throw misdeclared('The request body was already taken as a stream', 'Let only one parameter or resolver read it');
  }
}
