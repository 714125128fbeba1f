import { pipeline, Readable, Stream, Transform } from 'node:stream';
import type { Context } from 'koa';
import { misdeclared } from '../errors/declaration-error.js';
import { whenResponseEnds } from '../http/response-end.js';
import { ignore } from '../promises/maybe-promise.js';
import { cutOff, reportOnlyFailures } from '../request/disconnection.js';

const CONNECTION_HEADER = /^(connection|keep-alive|transfer-encoding)$/;

/** Node's own, or one of a package with its own copy of the classes, such as readable-stream. */
export function isNodeStream(value: unknown): value is Readable {
  const stream = value as Partial<Readable> | null | undefined;
  return typeof stream?.pipe === 'function' && typeof stream.on === 'function';
}

function tagOf(value: unknown): unknown {
  return (value as { [Symbol.toStringTag]?: unknown } | null | undefined)?.[Symbol.toStringTag];
}

/** What is sent as it is. */
export function isBytes(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || Object.getPrototypeOf(value) === Object.prototype) return false;
  if (value instanceof Uint8Array || isNodeStream(value)) return true;
  const tag = tagOf(value);
  return tag === 'ReadableStream' || tag === 'Blob' || tag === 'File' || tag === 'Response';
}

/** Sets `ctx.body`, and sees to it that a stream is listened to, and let go of however the response ends. */
export function sendBytes(ctx: Context, body: unknown): void {
  if (isNodeStream(body)) return sendStream(ctx, body);
  // Koa 2 would write these as JSON.
  const tag = tagOf(body);
  if (tag === 'ReadableStream') return sendStream(ctx, Readable.fromWeb(body as ReadableStream));
  if (tag === 'Blob' || tag === 'File') return sendBlob(ctx, body as Blob);
  if (tag === 'Response') return sendResponse(ctx, body as Response);
  // Koa would write a plain Uint8Array as JSON.
  const isView = body instanceof Uint8Array && !Buffer.isBuffer(body);
  ctx.body = isView ? Buffer.from(body.buffer, body.byteOffset, body.length) : body;
}

function sendBlob(ctx: Context, blob: Blob): void {
  if (!ctx.type && blob.type) ctx.type = blob.type;
  sendBytes(ctx, blob.stream());
  ctx.length = blob.size;
}

function sendResponse(ctx: Context, { status, headers, body, type }: Response): void {
  sendBytes(ctx, body ?? Buffer.alloc(0));
  ctx.status = status;
  // What came from `fetch` has been decoded, but still has the headers of its own transfer.
  const isDecoded = type !== 'default' && headers.has('content-encoding');
  for (const [name, value] of headers) {
    if (CONNECTION_HEADER.test(name) || (isDecoded && /^content-(encoding|length)$/.test(name))) continue;
    if (name === 'set-cookie') ctx.append(name, value);
    else if (name === 'vary') ctx.vary(value);
    else ctx.set(name, value);
  }
}

/** For a value that comes too late to be sent. */
export function discardBytes(value: unknown): void {
  if (isNodeStream(value)) value.on('error', ignore).destroy?.();
}

/** Fails at a chunk that the response would throw on, where nothing could catch it. */
function onlyBytes(): Transform {
  return new Transform({
    writableObjectMode: true,
    writableHighWaterMark: 1,
    transform(chunk: unknown, _encoding, done) {
      if (typeof chunk === 'string' || chunk instanceof Uint8Array) return done(null, chunk);
      const cure = 'Give text or bytes, or `yield*` it from an async generator to send its items';
      done(misdeclared(`A returned stream gave this ${typeof chunk}`, cure));
    },
  });
}

function sendStream(ctx: Context, source: Readable): void {
  // Koa 2, and much middleware, knows a stream by its class.
  const isFit = (source as unknown) instanceof Stream && !source.readableObjectMode;
  const stream = isFit ? source : pipeline(source, onlyBytes(), ignore);
  reportOnlyFailures(ctx);
  stream.on('error', (error) => {
    ctx.onerror(error);
    cutOff(ctx);
  });
  ctx.body = stream;
  whenResponseEnds(ctx, () => stream.destroy?.());
}
