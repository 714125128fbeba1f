import { Buffer } from 'node:buffer';
import type { Context } from 'koa';
import { isBytes, sendBytes } from './byte-streams.js';

/** Where Koa keeps what `ctx.body` and `ctx.status` were set to. */
interface KoaResponse {
  body: unknown;
  _body?: unknown;
  _explicitStatus?: boolean;
}

/** Koa keeps no public record of whether its 404 is the default or a choice. */
export function hasOwnStatus(ctx: Context): boolean {
  return ctx.status !== 404 || (ctx.response as KoaResponse)._explicitStatus === true;
}

/** Koa would send the status text as the body, or turn the status into 204. */
export function respondEmpty(ctx: Context, status: number): void {
  ctx.remove('Content-Type');
  ctx.body = null;
  ctx.status = status;
}

/** Makes way for another body. */
export function clearBody(ctx: Context): void {
  const { response, res } = ctx;
  // First, or Koa would take the lack of a body for JSON's null.
  if (res.hasHeader('content-type')) response.remove('content-type');
  if (response.body !== undefined) response.body = undefined;
  if (res.hasHeader('content-length')) response.remove('content-length');
}

/** Takes the body away without Koa's knowing. */
export function detachBody(ctx: Context): void {
  (ctx.response as KoaResponse)._body = undefined;
}

export function setBody(ctx: Context, body: unknown, contentType: string, isJson: boolean): void {
  const { res } = ctx;
  const response: KoaResponse = ctx.response;
  if (res.headersSent) return;
  res.setHeader('Content-Type', contentType);
  // Koa's setter spends a tenth of a small request on finding out what is known here. This leaves what it would.
  if (response._body === undefined && (isJson || typeof body === 'string')) {
    response._body = body;
    if (response.body === body) {
      if (!response._explicitStatus) res.statusCode = 200;
      response._explicitStatus = true;
      if (typeof body === 'string' && !res.hasHeader('transfer-encoding')) {
        res.setHeader('Content-Length', Buffer.byteLength(body));
      }
      return;
    }
  }
  sendBytes(ctx, body);
  // Koa 2 labels every object application/json.
  if (!isBytes(body) && body !== null && body !== undefined) res.setHeader('Content-Type', contentType);
}
