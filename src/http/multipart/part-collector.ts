import { BODY, refusals } from '../../errors/faults.js';
import { ByteCollector } from '../body/read-body.js';
import { exceeded, type Limits } from '../limits.js';
import { parseDisposition } from './content-disposition.js';
import { MultipartFile } from './multipart-file.js';
import { MultipartRequest } from './multipart-request.js';
import type { RawPart } from './part-parser.js';
import type { TempFiles } from './temp-files.js';

export const PART_HEADER_BYTES = 8192;
const AVERAGE_HEADER_BYTES = 256;
const NO_BYTES = Buffer.alloc(0);

export function headersTooLarge(allowed: number): Error {
  return refusals.limitExceeded(413, BODY, 'part headers', `${allowed} bytes`);
}

/** Keeps text parts in memory and sends files to disk, each within its limit. */
export class PartCollector {
  readonly result: MultipartRequest;
  /** Rises with every event, so that a reader can tell when bytes lead nowhere. */
  events = 0;
  /** Kept rather than thrown, since formidable calls from where nobody would catch it. */
  failure: Error | undefined;
  readonly #limits: Limits;
  readonly #files: TempFiles;
  readonly #charset: string;
  #parts = 0;
  #headerBytes = 0;
  #textBytes = 0;

  constructor(limits: Limits, files: TempFiles, charset: string) {
    this.result = new MultipartRequest(limits);
    this.#limits = limits;
    this.#files = files;
    this.#charset = charset;
  }

  readonly onPart = this.#guarded((part: RawPart) => {
    if (++this.#parts > this.#limits.parameters) throw exceeded(this.#limits, 'parameters', BODY);
    this.#countHeaders(part);
    const { name, filename } = parseDisposition(part.headers['content-disposition'], this.#charset);
    const contentType = part.headers['content-type']?.trim() || undefined;
    if (filename === undefined) this.#collectText(part, name, contentType);
    else this.#collectFile(part, name, filename, contentType);
  });

  #countHeaders({ headers }: RawPart): void {
    const size = Object.entries(headers).reduce((sum, [name, value = '']) => sum + name.length + value.length, 0);
    if (size > PART_HEADER_BYTES) throw headersTooLarge(PART_HEADER_BYTES);
    const allowed = PART_HEADER_BYTES + this.#limits.parameters * AVERAGE_HEADER_BYTES;
    this.#headerBytes += size;
    if (this.#headerBytes > allowed) throw headersTooLarge(allowed);
  }

  #collectText(part: RawPart, name: string, contentType: string | undefined): void {
    const text = new ByteCollector();
    const onData = (chunk: Buffer): void => {
      this.#textBytes += chunk.length;
      if (this.#textBytes > this.#limits.body) throw exceeded(this.#limits, 'body', { source: 'part', name });
      // A copy, so that a short field does not keep a whole chunk of some file alive.
      text.add(Buffer.from(chunk));
    };
    const onEnd = (): void => this.result.addText(name, text.bytes(), contentType, this.#charset);
    part.on('data', this.#guarded(onData)).on('end', this.#guarded(onEnd));
  }

  #collectFile(part: RawPart, name: string, filename: string, contentType: string | undefined): void {
    const path = this.#files.newPath();
    let size = 0;
    const onData = (chunk: Buffer): void => {
      size += chunk.length;
      if (size > this.#limits.file) throw exceeded(this.#limits, 'file', { source: 'part', name });
      if (chunk.length > 0) this.#files.append(path, chunk);
    };
    const onEnd = (): void => {
      // This is what a browser sends for a file input that was left alone.
      if (filename === '' && size === 0) return;
      if (size === 0) this.#files.append(path, NO_BYTES);
      this.result.addFile(new MultipartFile(name, filename, contentType, path, size));
    };
    part.on('data', this.#guarded(onData)).on('end', this.#guarded(onEnd));
  }

  #guarded<Args extends unknown[]>(listener: (...args: Args) => void): (...args: Args) => void {
    return (...args) => {
      if (this.failure) return;
      this.events++;
      try {
        listener(...args);
      } catch (error) {
        this.failure = error as Error;
      }
    };
  }
}
