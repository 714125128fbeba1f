import type { Socket } from 'node:net';
import type { Context } from 'koa';
import { http2StreamOf, isDisconnected } from './transport.js';

type Exchange = Pick<Context, 'req' | 'res'>;

/** Whether the response was cut off, by the client as a rule, before it was ended. */
export function hasClientLeft({ req, res }: Exchange): boolean {
  return !res.writableEnded && (res.destroyed || isDisconnected(req));
}

/** All share one listener, since Koa's piping leaves few before Node warns of a leak. */
const WAITING = new WeakMap<object, (() => void)[]>();

/** Calls the listener once, when the response has been sent or the client has left; at once if that is past. */
export function whenResponseEnds({ req, res }: Exchange, listener: () => void): void {
  // A serverless adapter's response has no length, and keeps nothing back.
  const isSent = res.writableEnded && !res.writableLength;
  if (isSent || res.destroyed || isDisconnected(req)) return listener();

  const waiting = WAITING.get(res);
  if (waiting?.length) return void waiting.push(listener);
  const listeners = [listener];
  WAITING.set(res, listeners);
  const end = (): void => {
    for (const it of listeners.splice(0)) it();
  };
  const stream = http2StreamOf(req);
  if (stream) {
    // The response's own events wait for the request's end too, and for HEAD they miss a cancel.
    stream.on('aborted', end).on('close', end);
    stream.on('finish', () => res.writableEnded && end());
    return;
  }
  // A serverless adapter's response finishes but never closes.
  res.on('finish', end).on('close', end);
  if (res.socket === null && req.socket) {
    const queued = queuedOn(req.socket).add(end);
    res.once('socket', () => queued.delete(end));
  }
}

const QUEUED = new WeakMap<Socket, Set<() => void>>();

/** Node tells a pipelined response nothing if the connection closes before its turn. */
function queuedOn(socket: Socket): Set<() => void> {
  const known = QUEUED.get(socket);
  if (known) return known;
  const queued = new Set<() => void>();
  QUEUED.set(socket, queued);
  socket.once('close', () => queued.forEach((end) => end()));
  return queued;
}
