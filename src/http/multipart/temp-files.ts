import { randomUUID } from 'node:crypto';
import { type FileHandle, mkdir, open, unlink } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { UnavailableError } from '../../errors/unavailable-error.js';
import { ignore } from '../../promises/maybe-promise.js';

// What arrives during one write goes to disk in the next, and this much of it holds the client back.
const BACKLOG_BYTES = 1024 * 1024;
const BACKLOG_CHUNKS = 1024;

/** One request's uploads on disk. They are written in turn, so a request holds one descriptor however many it sends. */
export class TempFiles {
  readonly #directory: string;
  readonly #created: string[] = [];
  #source: Readable | undefined;
  #backlog = new Map<string, Buffer[]>();
  #backlogBytes = 0;
  #backlogChunks = 0;
  #current: { path: string; handle: FileHandle } | undefined;
  /** Set while there is a backlog. It never rejects. */
  #writing: Promise<void> | undefined;
  #failure: Error | undefined;
  #removed = false;

  constructor(directory: string) {
    this.#directory = directory;
  }

  /** Pauses the stream while the disk is behind, and destroys it if the disk fails. */
  pace(source: Readable): void {
    this.#source = source;
  }

  newPath(): string {
    return join(this.#directory, `upload-${randomUUID()}`);
  }

  append(path: string, chunk: Buffer): void {
    if (this.#failure || this.#removed) return;
    const chunks = this.#backlog.get(path);
    if (chunks) chunks.push(chunk);
    else this.#backlog.set(path, [chunk]);
    this.#backlogBytes += chunk.length;
    if (++this.#backlogChunks >= BACKLOG_CHUNKS || this.#backlogBytes >= BACKLOG_BYTES) this.#source?.pause();
    this.#writing ??= this.#writeBacklog();
  }

  async finish(): Promise<void> {
    await this.#writing;
    await this.#close().catch((error: Error) => this.#fail(error));
    if (this.#failure) throw this.#failure;
  }

  async remove(): Promise<void> {
    this.#removed = true;
    await this.#writing;
    await this.#close().catch(ignore);
    for (const path of this.#created.splice(0)) await unlink(path).catch(ignore);
  }

  async #writeBacklog(): Promise<void> {
    try {
      while (this.#backlog.size > 0) {
        const batch = this.#backlog;
        this.#backlog = new Map();
        this.#backlogBytes = this.#backlogChunks = 0;
        this.#source?.resume();
        for (const [path, chunks] of batch) {
          if (this.#removed) return;
          await writeAll(this.#current?.path === path ? this.#current.handle : await this.#create(path), chunks);
        }
      }
    } catch (error) {
      this.#fail(error as Error);
    } finally {
      this.#writing = undefined;
    }
  }

  async #create(path: string): Promise<FileHandle> {
    await this.#close();
    this.#created.push(path);
    const create = (): Promise<FileHandle> => open(path, 'wx', 0o600);
    const handle = await create().catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'ENOENT') throw error;
      return mkdir(this.#directory, { recursive: true }).then(create);
    });
    this.#current = { path, handle };
    return handle;
  }

  async #close(): Promise<void> {
    const current = this.#current;
    this.#current = undefined;
    await current?.handle.close();
  }

  #fail(error: NodeJS.ErrnoException): void {
    const status = error.code === 'ENOSPC' || error.code === 'EDQUOT' ? 507 : 503;
    const message = `Cannot store an upload in ${this.#directory}: ${error.message}`;
    this.#failure ??= new UnavailableError(message, error, status);
    this.#source?.destroy(this.#failure);
  }
}

/** `writev` spares a copy but may stop short. `writeFile` goes on from there, and so reports a full disk. */
async function writeAll(handle: FileHandle, chunks: Buffer[]): Promise<void> {
  if (chunks.length === 1) return handle.writeFile(chunks[0]!);
  const { bytesWritten } = await handle.writev(chunks);
  const size = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  if (bytesWritten < size) await handle.writeFile(Buffer.concat(chunks).subarray(bytesWritten));
}
