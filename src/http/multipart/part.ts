import { isUtf8 } from 'node:buffer';
import type { Place } from '../../errors/faults.js';
import { HttpMessage } from '../body/http-message.js';
import { decodeDocument } from '../charsets.js';
import { exceeded, type Limits } from '../limits.js';
import { includedIn, JSON_TYPE, type MediaType, parseMediaType } from '../media-type.js';
import { MultipartFile } from './multipart-file.js';

const JSON_TYPES = [JSON_TYPE, 'application/*+json'];

/** Whether a part that has no file name holds something other than a form's text. */
export function isBinary({ type, parameters }: MediaType, bytes: Buffer): boolean {
  // RFC 2388 nested several files in one part, and that is not one file.
  if (type !== '' && type !== 'text/plain') return !type.startsWith('multipart/');
  return (parameters.charset ?? 'utf-8').toLowerCase() === 'utf-8' && (!isUtf8(bytes) || bytes.includes(0));
}

interface FieldType {
  readonly contentType?: string | undefined;
  readonly defaultCharset?: string | undefined;
}

/** One part of a multipart body. Whether it is text, a file or a message is up to the parameter that asks for it. */
export class Part {
  readonly name: string;
  /** Its own, with the form's charset where it names none. */
  readonly mediaType: MediaType;
  /** Whether it came without a file name. */
  readonly isField: boolean;
  readonly #contentType: string | undefined;
  readonly #limits: Limits;
  #bytes: Buffer | undefined;
  #file: MultipartFile | undefined;

  constructor(name: string, content: Buffer | MultipartFile, limits: Limits, field?: FieldType) {
    if (content instanceof MultipartFile) this.#file = content;
    else this.#bytes = content;
    this.name = name;
    this.isField = field !== undefined;
    this.#contentType = field ? field.contentType : this.#file?.contentType;
    const own = parseMediaType(this.#contentType);
    const charset = field?.defaultCharset;
    this.mediaType = charset === undefined ? own : { type: own.type, parameters: { charset, ...own.parameters } };
    this.#limits = limits;
  }

  get size(): number {
    return this.#bytes?.length ?? this.#file!.size;
  }

  get isJson(): boolean {
    return includedIn(JSON_TYPES, this.mediaType.type);
  }

  get place(): Place {
    return { source: 'part', name: this.name };
  }

  /** Undefined for a form's text. */
  get file(): MultipartFile | undefined {
    if (this.#file || !isBinary(this.mediaType, this.#bytes!)) return this.#file;
    if (this.size > this.#limits.file) throw exceeded(this.#limits, 'file', this.place);
    return (this.#file = new MultipartFile(this.name, '', this.#contentType, this.#bytes, this.size));
  }

  /** For a field, or a file that has been loaded. A field that had to go to disk is too large for it. */
  text(): string {
    if (!this.#bytes) throw exceeded(this.#limits, 'body', this.place);
    return decodeDocument(this.#bytes, this.mediaType.parameters.charset, this.place);
  }

  openBlob(): Promise<void> | undefined {
    return this.#file?.openBlob();
  }

  /** Loads a file into memory, so the caller checks its size first. */
  async message(): Promise<HttpMessage> {
    this.#bytes ??= await this.#file!.bytes();
    return new HttpMessage(this.#bytes, this.mediaType, this.#limits, this.place);
  }
}
