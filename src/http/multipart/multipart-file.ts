import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { copyFile, readFile, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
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
  #path: string;

  /** @internal */
  constructor(name: string, originalFilename: string, contentType: string | undefined, path: string, size: number) {
    this.name = name;
    this.filename = safeFilename(originalFilename);
    this.originalFilename = originalFilename;
    this.contentType = contentType ?? BYTES_TYPE;
    this.size = size;
    this.#path = path;
  }

  bytes(): Promise<Buffer> {
    return readFile(this.#path);
  }

  async text(): Promise<string> {
    const { charset } = parseMediaType(this.contentType).parameters;
    return decodeDocument(await this.bytes(), charset, { source: 'part', name: this.name });
  }

  stream(): Readable {
    return createReadStream(this.#path);
  }

  /** Moves the file to a path, on any file system, and replaces what is there. */
  async moveTo(destination: string): Promise<void> {
    try {
      await rename(this.#path, destination);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EXDEV') throw error;
      await copyWhole(this.#path, destination);
      await rm(this.#path);
    }
    this.#path = destination;
  }
}

/** The destination never holds half a file. */
async function copyWhole(source: string, destination: string): Promise<void> {
  const partial = join(dirname(destination), `.${randomUUID()}.partial`);
  try {
    await copyFile(source, partial);
    await rename(partial, destination);
  } finally {
    await rm(partial, { force: true });
  }
}
