import { HttpMessage } from '../body/http-message.js';
import { exceeded, type Limits } from '../limits.js';
import { parseMediaType } from '../media-type.js';
import { MultiValueMap } from '../multi-value-map.js';
import { MultipartFile } from './multipart-file.js';

/** The parts of a multipart request. For any other request it is empty. */
export class MultipartRequest {
  readonly files: MultiValueMap<MultipartFile> = new MultiValueMap();
  readonly #parts = new MultiValueMap<HttpMessage | MultipartFile>();
  readonly #limits: Limits;
  #fields: MultiValueMap | undefined;

  /** @internal */
  constructor(limits: Limits) {
    this.#limits = limits;
  }

  /** The parts that are not files, each decoded by its own charset. */
  get fields(): MultiValueMap {
    if (this.#fields) return this.#fields;
    const fields = new MultiValueMap();
    for (const [name, parts] of this.#parts) {
      for (const part of parts) if (part instanceof HttpMessage) fields.add(name, part.text());
    }
    return (this.#fields = fields);
  }

  /** @internal The parts of a name, files too, for a message converter. Together they must fit the body limit. */
  async messages(name: string): Promise<HttpMessage[]> {
    const place = { source: 'part', name };
    const messages: HttpMessage[] = [];
    let size = 0;
    for (const part of this.#parts.get(name) ?? []) {
      const isFile = part instanceof MultipartFile;
      size += isFile ? part.size : part.bytes.length;
      if (size > this.#limits.body) throw exceeded(this.#limits, 'body', place);
      messages.push(
        isFile ? new HttpMessage(await part.bytes(), parseMediaType(part.contentType), this.#limits, place) : part,
      );
    }
    return messages;
  }

  /** @internal */
  addText(name: string, bytes: Buffer, contentType: string | undefined, defaultCharset?: string): void {
    const { type, parameters } = parseMediaType(contentType);
    const mediaType = { type, parameters: { charset: defaultCharset, ...parameters } };
    this.#parts.add(name, new HttpMessage(bytes, mediaType, this.#limits, { source: 'part', name }));
  }

  /** @internal */
  addFile(file: MultipartFile): void {
    this.files.add(file.name, file);
    this.#parts.add(file.name, file);
  }
}
