import { BODY } from '../../errors/faults.js';
import { ByteCollector } from '../body/read-body.js';
import { checkCharset, UTF_8 } from '../charsets.js';
import { exceeded, type Limits } from '../limits.js';
import { parseMediaType } from '../media-type.js';
import { CHARSET_FIELD } from '../url/urlencoded.js';
import { MultipartFile } from './multipart-file.js';
import { MultipartRequest } from './multipart-request.js';
import { isBinary, Part } from './part.js';
import { PartHeaders } from './part-headers.js';
import { headersTooLarge, PART_HEADER_BYTES, type PartSink } from './part-splitter.js';
import type { TempFiles } from './temp-files.js';
import { type TransferDecoder, transferDecoder } from './transfer-encodings.js';

const AVERAGE_HEADER_BYTES = 256;
const NO_BYTES = Buffer.alloc(0);

interface Collected {
  readonly headers: PartHeaders;
  /** A path, for what is on disk. */
  content: ByteCollector | string;
  size: number;
}

/** Keeps fields in memory and sends files to disk, each within its limit. */
export class PartCollector implements PartSink {
  readonly #limits: Limits;
  readonly #files: TempFiles;
  readonly #parts: Collected[] = [];
  #current!: Collected;
  #decode: TransferDecoder | undefined;
  #headerBytes = 0;
  #bytesInMemory = 0;

  constructor(limits: Limits, files: TempFiles) {
    this.#limits = limits;
    this.#files = files;
  }

  begin(lines: string): void {
    if (this.#parts.length >= this.#limits.parameters) throw exceeded(this.#limits, 'parameters', BODY);
    const allowed = PART_HEADER_BYTES + this.#limits.parameters * AVERAGE_HEADER_BYTES;
    this.#headerBytes += lines.length;
    if (this.#headerBytes > allowed) throw headersTooLarge(allowed);
    const headers = new PartHeaders(lines);
    this.#decode = transferDecoder(headers.transferEncoding);
    this.#current = { headers, content: headers.hasFilename ? this.#files.newPath() : new ByteCollector(), size: 0 };
    this.#parts.push(this.#current);
  }

  data(bytes: Buffer): void {
    this.#add(this.#decode ? this.#decode(bytes) : bytes);
  }

  end(): void {
    if (this.#decode) this.#add(this.#decode());
    const { content, size, headers } = this.#current;
    if (size === 0 && typeof content === 'string' && !headers.hasEmptyFilename) this.#files.append(content, NO_BYTES);
  }

  toRequest(declaredCharset: string | undefined): MultipartRequest {
    const formCharset = declaredCharset ?? this.#charsetField();
    const parts: Part[] = [];
    for (const { headers, content, size } of this.#parts) {
      const { contentType } = headers;
      const name = headers.name(formCharset ?? UTF_8);
      const filename = headers.filename(formCharset ?? UTF_8);
      if (size === 0 && filename === '') continue;
      const isText = contentType === undefined || /^text\//i.test(contentType);
      const field = { contentType, defaultCharset: isText ? formCharset : declaredCharset };
      const stored =
        typeof content === 'string'
          ? new MultipartFile(name, filename ?? '', contentType, content, size)
          : content.bytes();
      parts.push(new Part(name, stored, this.#limits, filename === undefined ? field : undefined));
    }
    return new MultipartRequest(parts, this.#limits);
  }

  #add(bytes: Buffer): void {
    if (bytes.length === 0) return;
    const part = this.#current;
    part.size += bytes.length;
    if (typeof part.content === 'string') return this.#store(part.content, bytes);
    // A copy, so that a short field does not keep a whole chunk of some file alive.
    part.content.add(Buffer.from(bytes));
    this.#bytesInMemory += bytes.length;
    if (this.#bytesInMemory > this.#limits.body) this.#moveToDisk(part.content.bytes());
  }

  /** A binary part may be a file that has no name, so it is held to the limit for files. */
  #moveToDisk(bytes: Buffer): void {
    const part = this.#current;
    // The last character may be cut off, which does not make text binary.
    const whole = bytes.subarray(
      0,
      Math.max(
        0,
        bytes.findLastIndex((byte) => (byte & 0xc0) !== 0x80),
      ),
    );
    if (!isBinary(parseMediaType(part.headers.contentType), whole)) {
      throw exceeded(this.#limits, 'body', part.headers.place);
    }
    this.#bytesInMemory -= part.size;
    part.content = this.#files.newPath();
    this.#store(part.content, bytes);
  }

  #store(path: string, bytes: Buffer): void {
    if (this.#current.size > this.#limits.file) throw exceeded(this.#limits, 'file', this.#current.headers.place);
    this.#files.append(path, bytes);
  }

  #charsetField(): string | undefined {
    const field = this.#parts.find(({ headers }) => headers.isNamed(CHARSET_FIELD))?.content;
    const charset = typeof field === 'object' ? field.bytes().toString('latin1').trim() : '';
    return charset === '' ? undefined : checkCharset(charset, { source: 'part', name: CHARSET_FIELD });
  }
}
