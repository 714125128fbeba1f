import { randomUUID } from 'node:crypto';
import { createReadStream, openAsBlob } from 'node:fs';
import { copyFile, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { misdeclared } from '../../errors/declaration-error.js';
import { decodeDocument } from '../charsets.js';
import { BYTES_TYPE, parseMediaType } from '../media-type.js';
import { safeFilename } from './filenames.js';

/** An uploaded file. It lies in a temporary file that is deleted when the response ends, unless it was moved. */
export class MultipartFile {
  /** The form field that it came in. */
  readonly name: string;
  /** A base name that is safe to join to a folder on any system. */
  readonly filename: string;
  /** The name as the client sent it. Never use it as a path. */
  readonly originalFilename: string;
  /** As the client declared it. */
  readonly contentType: string;
  readonly size: number;
  /** A path, or the bytes of a small part or of one that another parser holds in memory. */
  #stored: string | Buffer | undefined;
  #blob: Blob | undefined;

  /** @internal */
  constructor(
    name: string,
    originalFilename: string,
    contentType: string | undefined,
    stored: string | Buffer | undefined,
    size: number,
  ) {
    this.name = name;
    this.filename = safeFilename(originalFilename);
    this.originalFilename = originalFilename;
    this.contentType = contentType ?? BYTES_TYPE;
    this.size = size;
    this.#stored = stored;
  }

  async bytes(): Promise<Buffer> {
    const content = this.#content();
    return typeof content === 'string' ? readFile(content) : Buffer.from(content);
  }

  async text(): Promise<string> {
    const { charset } = parseMediaType(this.contentType).parameters;
    return decodeDocument(await this.bytes(), charset, { source: 'part', name: this.name });
  }

  stream(): Readable {
    const content = this.#content();
    return typeof content === 'string' ? createReadStream(content) : Readable.from(content, { objectMode: false });
  }

  /** Moves the file to a path, on any file system, and replaces what is there. */
  async moveTo(destination: string): Promise<void> {
    const content = this.#content();
    if (typeof content === 'string') await move(content, destination);
    else await createWhole(destination, (partial) => writeFile(partial, content, { mode: 0o600 }));
    this.#stored = destination;
  }

  /** @internal */
  async openBlob(): Promise<void> {
    if (typeof this.#stored === 'string') this.#blob ??= await openAsBlob(this.#stored);
  }

  /** @internal A file on disk stays there, and needs `openBlob` first. */
  toWebFile(): File {
    const content = this.#content();
    const { type } = parseMediaType(this.contentType);
    return new File([typeof content === 'string' ? this.#blob! : content], this.filename, { type });
  }

  #content(): string | Buffer {
    if (this.#stored !== undefined) return this.#stored;
    throw misdeclared(
      `The application's own parser left neither a path nor a buffer for the file in '${this.name}'`,
      'Give it disk or memory storage, or keep it off this route',
    );
  }
}

async function move(source: string, destination: string): Promise<void> {
  try {
    await rename(source, destination);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EXDEV') throw error;
    await createWhole(destination, (partial) => copyFile(source, partial));
    await rm(source);
  }
}

/** The destination never holds half a file. */
async function createWhole(destination: string, write: (path: string) => Promise<void>): Promise<void> {
  const partial = join(dirname(destination), `.${randomUUID()}.partial`);
  try {
    await write(partial);
    await rename(partial, destination);
  } finally {
    await rm(partial, { force: true });
  }
}
