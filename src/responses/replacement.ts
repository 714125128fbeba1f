// An interceptor gets a value that has been made into the response already, and may answer with one built on it.
import { Stream } from 'node:stream';
import type { Context } from 'koa';
import { ResponseEntity } from '../request/entities.js';
import { isNodeStream } from './byte-streams.js';
import { ItemStream } from './items/item-stream.js';
import { clearBody, detachBody, hasOwnStatus } from './set-body.js';

/** The value, or what stands for it where answering has begun to read it. */
export function unspent(value: unknown, ctx: Context): unknown {
  const { body } = ctx;
  if (!(body instanceof Stream)) return value;
  if (value instanceof ResponseEntity) {
    const inner = unspent(value.body, ctx);
    return inner === value.body ? value : new ResponseEntity(value.status, inner, value.headers);
  }
  if (body instanceof ItemStream && body.source.items === value) return body.source.unsent();
  return isNodeStream(value) ? body : value;
}

/** Makes way for another value. The status and headers stay, but for those that only the old body could have. */
export function makeWay(ctx: Context): void {
  const status = ctx.status === 204 || ctx.status === 206 || !hasOwnStatus(ctx) ? 200 : ctx.status;
  if (ctx.status === 206) ctx.remove('Content-Range');
  // Koa would destroy a stream that the new value may read. The response's end sees to that.
  detachBody(ctx);
  clearBody(ctx);
  ctx.status = status;
}
