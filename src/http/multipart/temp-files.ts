import { randomUUID } from 'node:crypto';
import { type FileHandle, mkdir, open, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { UnavailableError } from '../../errors/unavailable-error.js';
import { ignore } from '../../promises/maybe-promise.js';

/** One request's uploads on disk. They are written in turn, so a request holds one descriptor however many it sends. */
export class TempFiles {
  readonly #directory: string;
  readonly #created: string[] = [];
  #unwritten = new Map<string, Buffer[]>();
  #current: { path: string; handle: FileHandle } | undefined;
  #writing: Promise<void> = Promise.resolve();
  #removed = false;

  constructor(directory: string) {
    this.#directory = directory;
  }

  newPath(): string {
    return join(this.#directory, `upload-${randomUUID()}`);
  }

  /** Notes bytes for the next `flush`. */
  append(path: string, chunk: Buffer): void {
    const chunks = this.#unwritten.get(path);
    if (chunks) chunks.push(chunk);
    else this.#unwritten.set(path, [chunk]);
  }

  flush(): Promise<void> {
    return (this.#writing = this.#reporting(this.#write()));
  }

  async finish(): Promise<void> {
    await this.flush();
    await this.#reporting(this.#close());
  }

  async remove(): Promise<void> {
    this.#removed = true;
    await this.#writing.catch(ignore);
    await this.#close().catch(ignore);
    for (const path of this.#created.splice(0)) await rm(path, { force: true }).catch(ignore);
  }

  async #write(): Promise<void> {
    const batch = this.#unwritten;
    this.#unwritten = new Map();
    for (const [path, chunks] of batch) {
      if (this.#removed) return;
      if (this.#current?.path !== path) await this.#create(path);
      // Unlike `write`, this goes on after a short write, and so reports a full disk.
      await this.#current!.handle.writeFile(chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks));
    }
  }

  async #create(path: string): Promise<void> {
    await this.#close();
    if (this.#created.length === 0) await mkdir(this.#directory, { recursive: true });
    this.#created.push(path);
    this.#current = { path, handle: await open(path, 'wx', 0o600) };
  }

  async #close(): Promise<void> {
    const current = this.#current;
    this.#current = undefined;
    await current?.handle.close();
  }

  #reporting(work: Promise<void>): Promise<void> {
    return work.catch((error: NodeJS.ErrnoException) => {
      const status = error.code === 'ENOSPC' || error.code === 'EDQUOT' ? 507 : 503;
      throw new UnavailableError(`Cannot store an upload in ${this.#directory}: ${error.message}`, error, status);
    });
  }
}
