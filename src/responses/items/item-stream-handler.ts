import type { Context } from 'koa';
import type { ReturnValueHandler } from '../../handler/return-value-handler.js';
import type { WebRequest } from '../../request/web-request.js';
import { BodyHandler } from '../body-handler.js';
import { isBytes, sendBytes } from '../byte-streams.js';
import { ENFORCEMENT } from '../contract/enforcement.js';
import { Offer, withCharset } from '../negotiation.js';
import { producedType } from '../produced-type.js';
import { EVENT_STREAM_TYPE, formatOf, isItemStreamType, type ItemFormat, NDJSON_TYPE } from './item-formats.js';
import { type Items, ItemSource } from './item-source.js';
import { ItemStream } from './item-stream.js';
import { ServerSentEvent } from './server-sent-event.js';

const UNDECLARED = new Offer([NDJSON_TYPE, withCharset(EVENT_STREAM_TYPE)]);

/** Such as a page of results from an API client, which has fields of its own and can also fetch the pages after it. */
function isAlsoData(items: Items): boolean {
  return !('next' in items && typeof items.next === 'function') && ('toJSON' in items || Object.keys(items).length > 0);
}

function declaredOnly(format: ItemFormat, request: WebRequest): ItemFormat {
  const enforcement = ENFORCEMENT.get(request);
  if (!enforcement) return format;
  return {
    ...format,
    item: (item, isFirst) => format.item(new ServerSentEvent(enforcement.item(item.data), item), isFirst),
  };
}

/** Asks caches, compression and proxies to hold nothing back. */
function forbidBuffering(ctx: Context): void {
  if (!ctx.res.hasHeader('cache-control')) ctx.set('Cache-Control', 'no-cache, no-transform');
  ctx.set('X-Accel-Buffering', 'no');
  ctx.compress = false;
}

/**
 * The stream becomes `ctx.body`, so middleware and sessions finish with the response before its first byte is sent.
 *
 * @example @GetMapping('/ticks', { produces: 'text/event-stream' }) async *ticks() { yield { at: new Date() }; }
 */
export class ItemStreamHandler implements ReturnValueHandler {
  supportsReturnValue(value: unknown): boolean {
    if (typeof value !== 'object' || value === null) return false;
    const { [Symbol.asyncIterator]: iterate, [Symbol.toStringTag]: tag } = value as Record<symbol, unknown>;
    return typeof iterate === 'function' ? !isBytes(value) : tag === 'Generator';
  }

  async handleReturnValue(items: Items, request: WebRequest): Promise<void> {
    const { ctx, answering } = request;
    const declared = producedType(request);
    const isDeclaredLive = declared !== undefined && isItemStreamType(declared);
    if (!isDeclaredLive && isAlsoData(items)) {
      return answering.services.get(BodyHandler).handleReturnValue(items, request);
    }

    const type = declared ?? UNDECLARED.choose(ctx)!;
    const stream = new ItemStream(new ItemSource(items, request), declaredOnly(formatOf(type), request));
    await stream.start();
    ctx.set('Content-Type', type);
    if (isItemStreamType(type)) forbidBuffering(ctx);
    sendBytes(ctx, stream);
    // Koa pipes once all middleware is done, and Node would keep the headers back until the first item.
    ctx.res.once('pipe', () => ctx.flushHeaders());
  }
}
