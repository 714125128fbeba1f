import type { IncomingMessage } from 'node:http';
import type { Http2ServerRequest, ServerHttp2Stream } from 'node:http2';

const LONGEST_TIMER = 2 ** 31 - 1;

/** Koa's types know HTTP/1 alone, but under node:http2 each request is a stream of a shared connection. */
export function http2StreamOf(req: IncomingMessage): ServerHttp2Stream | undefined {
  return req.httpVersionMajor === 2 ? (req as unknown as Partial<Http2ServerRequest>).stream : undefined;
}

/** Whether the request announces a body. One of unknown length may still turn out to be empty. */
export function hasBody(req: IncomingMessage): boolean {
  const length = req.headers['content-length'];
  if (length !== undefined) return Number(length) > 0;
  if (req.headers['transfer-encoding'] === undefined && http2StreamOf(req)?.endAfterHeaders !== false) return false;
  // The body of a cancelled HTTP/2 request ends too, but is not known to be empty.
  return !req.readableEnded || req.readableDidRead || isDisconnected(req);
}

/**
 * Waits, and consumes nothing, until a body of unknown length shows its first byte or its end, so that `hasBody` is
 * exact. It gives up when the client stalls or leaves. Undefined where there is nothing to wait for.
 */
export function untilBodyIsKnown(req: IncomingMessage, stallMillis: number): Promise<void> | undefined {
  const isKnown = req.headers['content-length'] !== undefined || req.readableLength > 0 || req.readableDidRead;
  if (isKnown || !hasBody(req) || isDisconnected(req)) return undefined;
  return new Promise((resolve) => {
    const done = (): void => {
      clearTimeout(timer);
      req.off('readable', look).off('end', done).off('close', done);
      // The stream takes a tick to notice that it may flow again.
      process.nextTick(resolve);
    };
    const look = (): void => (req.readableLength > 0 ? done() : void req.read());
    const timer = stallTimer(done, stallMillis);
    req.on('readable', look).on('end', done).on('close', done);
  });
}

/** A limit may be longer than a timer can be, which Node would take for a millisecond. */
export function stallTimer(onStall: () => void, stallMillis: number): NodeJS.Timeout {
  return setTimeout(onStall, Math.min(stallMillis, LONGEST_TIMER));
}

/** Whether the connection, or the request's HTTP/2 stream, can carry nothing more. */
export function isDisconnected(req: IncomingMessage): boolean {
  const stream = http2StreamOf(req);
  return stream ? stream.closed || stream.destroyed : req.socket?.destroyed === true;
}
