import { constants, type Stats } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { extname } from 'node:path';
import type { Readable } from 'node:stream';
import contentDisposition from 'content-disposition';
import type { Context } from 'koa';
import { lookup } from 'mime-types';
import { ResponseStatusError } from '../../errors/response-status-error.js';
import type { ReturnValueHandler } from '../../handler/return-value-handler.js';
import { BYTES_TYPE, includesType } from '../../http/media-type.js';
import type { WebRequest } from '../../request/web-request.js';
import { sendBytes } from '../byte-streams.js';
import { failedPrecondition, isNotModified, isRepresentation } from '../conditional.js';
import { bareType, withCharset } from '../negotiation.js';
import { producedType, producesOf } from '../produced-type.js';
import { hasOwnStatus } from '../set-body.js';
import { type ByteRange, requestedRange } from './byte-range.js';
import { FileResource } from './file-resource.js';

/** The last is Node's word for a path with a NUL in it. */
const NO_SUCH_FILE: ReadonlySet<unknown> = new Set([
  'ENOENT',
  'ENOTDIR',
  'EISDIR',
  'ENAMETOOLONG',
  'ELOOP',
  'ENXIO',
  'ERR_INVALID_ARG_VALUE',
]);

function notFound(cause?: unknown): ResponseStatusError {
  return new ResponseStatusError(404, 'There is no such file.', { cause });
}

async function openFile(path: string | URL): Promise<FileHandle> {
  try {
    // Opening a named pipe would otherwise wait for a writer.
    return await open(path, constants.O_RDONLY | constants.O_NONBLOCK);
  } catch (error) {
    throw NO_SUCH_FILE.has((error as NodeJS.ErrnoException).code) ? notFound(error) : error;
  }
}

/** A type that is set stands. Then comes the name's own, unless `produces` rules it out. */
function typeOf({ path, filename = '' }: FileResource, request: WebRequest): string {
  const own = lookup(extname(filename)) || lookup(extname(typeof path === 'string' ? path : path.pathname));
  if (!own || request.ctx.res.hasHeader('content-type')) return producedType(request) ?? BYTES_TYPE;
  const declared = producesOf(request.answering).find((range) => includesType(bareType(range), own));
  if (declared === undefined) return producedType(request) ?? withCharset(own);
  return withCharset(declared.includes('*') ? own : declared);
}

/** A disposition that is set stands, and gains the name if it is a bare `inline` or `attachment`. */
function setDisposition(ctx: Context, filename: string): void {
  const type = String(ctx.res.getHeader('content-disposition') ?? 'attachment');
  if (type !== 'attachment' && type !== 'inline') return;
  const name = filename.toWellFormed();
  // Clients disagree on what bytes beyond ASCII mean in the plain parameter.
  const fallback = name.replace(/[^ -~]/gu, '_');
  ctx.set('Content-Disposition', contentDisposition(name || undefined, { type, fallback }));
}

function setValidators(ctx: Context, { size, mtime, mtimeMs }: Stats): void {
  const { res } = ctx;
  // Strong, since a weak tag cannot resume a download.
  if (!res.hasHeader('etag')) ctx.set('ETag', `"${size.toString(36)}-${Math.round(mtimeMs * 1000).toString(36)}"`);
  if (!res.hasHeader('last-modified')) ctx.set('Last-Modified', mtime.toUTCString());
}

/** Sets the status and headers. Returns the bytes that are to follow them, if any are. */
function describe(resource: FileResource, stats: Stats, request: WebRequest): ByteRange | undefined {
  const { ctx } = request;
  const type = typeOf(resource, request);
  if (!hasOwnStatus(ctx)) ctx.status = 200;
  let part: ByteRange | undefined;
  if (isRepresentation(ctx)) {
    setValidators(ctx, stats);
    const failed = failedPrecondition(ctx);
    if (failed) throw new ResponseStatusError(412, `Header '${failed}' asks for another version of the file.`);
    if (isNotModified(ctx)) {
      ctx.status = 304;
      return undefined;
    }
    ctx.set('Accept-Ranges', 'bytes');
    part = requestedRange(ctx, stats.size);
  }
  if (part) {
    ctx.status = 206;
    ctx.set('Content-Range', `bytes ${part.start}-${part.end}/${stats.size}`);
    // For koa-compress: the range counts the file's own bytes.
    ctx.compress = false;
  }
  ctx.set({ 'Content-Type': type, 'X-Content-Type-Options': 'nosniff' });
  if (resource.filename !== undefined) setDisposition(ctx, resource.filename);
  return part ?? { start: 0, end: stats.size - 1 };
}

/** The stream closes the file. */
function read(file: FileHandle, { start, end }: ByteRange): Readable {
  const stream = file.createReadStream({ start, end });
  return stream.prependListener('end', () => {
    // The client would wait for the rest of the promised length.
    if (stream.bytesRead <= end - start) stream.emit('error', new Error('A file shrank while it was being sent.'));
  });
}

/** Describes and sends one open file, so that the headers fit the bytes even if the path is given to another. */
export class FileResourceHandler implements ReturnValueHandler {
  supportsReturnValue(value: unknown): boolean {
    return value instanceof FileResource;
  }

  async handleReturnValue(resource: FileResource, request: WebRequest): Promise<void> {
    const { ctx } = request;
    const file = await openFile(resource.path);
    let stream: Readable | undefined;
    try {
      const stats = await file.stat();
      if (!stats.isFile()) throw notFound();
      const range = describe(resource, stats, request);
      if (!range) return;
      const length = range.end - range.start + 1;
      if (length > 0 && ctx.method !== 'HEAD') stream = read(file, range);
      sendBytes(ctx, stream ?? Buffer.alloc(0));
      ctx.length = length;
    } finally {
      if (!stream) await file.close();
    }
  }
}
