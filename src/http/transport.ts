import type { IncomingMessage } from 'node:http';
import type { Http2ServerRequest, ServerHttp2Stream } from 'node:http2';

/** Koa's types know HTTP/1 alone, but under node:http2 each request is a stream of a shared connection. */
export function http2StreamOf(req: IncomingMessage): ServerHttp2Stream | undefined {
  return req.httpVersionMajor === 2 ? (req as unknown as Partial<Http2ServerRequest>).stream : undefined;
}

/** Whether the request announces a body. One of unknown length may still turn out to be empty. */
export function hasBody(req: IncomingMessage): boolean {
  const length = req.headers['content-length'];
  if (length !== undefined) return Number(length) > 0;
  return req.headers['transfer-encoding'] !== undefined || http2StreamOf(req)?.endAfterHeaders === false;
}

/** Whether the connection, or the request's HTTP/2 stream, can carry nothing more. */
export function isDisconnected(req: IncomingMessage): boolean {
  const stream = http2StreamOf(req);
  return stream ? stream.closed || stream.destroyed : req.socket?.destroyed === true;
}
