import type { HttpMessage } from '../body/http-message.js';
import { exceeded, type Limits } from '../limits.js';
import { MultiValueMap } from '../multi-value-map.js';
import { findExactly, type Pairs } from '../pairs.js';
import type { MultipartFile } from './multipart-file.js';
import type { Part } from './part.js';

/** The parts of a multipart request. For any other request it is empty. */
export class MultipartRequest {
  /** The parts that have a file name. */
  readonly files: MultiValueMap<MultipartFile> = new MultiValueMap();
  readonly #parts = new MultiValueMap<Part>();
  readonly #all: readonly Part[];
  readonly #limits: Limits;
  #fields: MultiValueMap | undefined;

  /** @internal */
  constructor(parts: readonly Part[], limits: Limits) {
    this.#all = parts;
    this.#limits = limits;
    for (const part of parts) {
      this.#parts.add(part.name, part);
      if (!part.isField) this.files.add(part.name, part.file!);
    }
  }

  /** The parts that are not files, each decoded by its own charset. */
  get fields(): MultiValueMap {
    if (this.#fields) return this.#fields;
    const fields = new MultiValueMap();
    for (const part of this.#all) if (part.isField) fields.add(part.name, part.text());
    return (this.#fields = fields);
  }

  /** @internal */
  get parts(): MultiValueMap<Part> {
    return this.#parts;
  }

  /** @internal A name's values in the query and then among the fields, of which no other is decoded. */
  parameter(name: string, query: Pairs): string[] | undefined {
    let count = query.length / 2;
    for (const part of this.#all) if (part.isField) count++;
    if (count > this.#limits.parameters) throw exceeded(this.#limits, 'parameters', { source: 'request' });
    return this.#named(name, (key, parts) => [
      ...[findExactly(query, key) ?? []].flat(),
      ...parts.filter((part) => part.isField).map((part) => part.text()),
    ]);
  }

  /** @internal Binary parts without a file name too. */
  filesNamed(name: string): MultipartFile[] | undefined {
    return this.#named(name, (_, parts) => parts.flatMap((part) => part.file ?? []));
  }

  /** @internal The parts of a name, files too, for a message converter. Together they must fit the body limit. */
  async messages(name: string): Promise<HttpMessage[]> {
    const messages: HttpMessage[] = [];
    let size = 0;
    for (const part of this.#parts.get(name) ?? []) {
      size += part.size;
      if (size > this.#limits.body) throw exceeded(this.#limits, 'body', part.place);
      messages.push(await part.message());
    }
    return messages;
  }

  /** @internal Lets `MultipartFile.toWebFile` answer at once. */
  async openBlobs(): Promise<void> {
    for (const part of this.#all) await part.openBlob();
  }

  /** `name[]` is how many clients write a list. */
  #named<Value>(name: string, pick: (key: string, parts: readonly Part[]) => Value[]): Value[] | undefined {
    for (const key of [name, `${name}[]`]) {
      const values = pick(key, this.#parts.get(key) ?? []);
      if (values.length > 0) return values;
    }
    return undefined;
  }
}
