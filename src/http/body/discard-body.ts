import type { IncomingMessage } from 'node:http';
import type { Context } from 'koa';
import { hasBody } from './body-flow.js';
import type { RequestBodySource } from './request-body.js';

const LINGER_MILLIS = 5000;

/**
 * Lets a client that is still sending receive its refusal. Closing a socket with unread data resets the connection,
 * which loses the answer, so the rest is read and dropped for a short while.
 */
export function discardBodyAfterResponse({ req, res }: Context, body?: RequestBodySource): void {
  if ((body && body.size !== Infinity) || !hasBody(req)) return;
  // Ahead of Node's own listener, which closes the connection.
  res.prependListener('finish', () => {
    body?.close();
    linger(req);
  });
}

function linger(req: IncomingMessage): void {
  const { socket } = req;
  if (req.complete || req.httpVersionMajor >= 2 || socket.destroyed) return;
  const timer = setTimeout(() => socket.destroy(), LINGER_MILLIS).unref();
  const stopLingering = (): void => {
    clearTimeout(timer);
    socket.off('close', stopLingering);
    Reflect.deleteProperty(socket, 'destroySoon');
    if (socket.writableEnded) socket.destroySoon();
  };
  // Node calls this after the last response of a connection.
  socket.destroySoon = () => void socket.end();
  socket.once('close', stopLingering);
  req.once('end', stopLingering).resume();
}
