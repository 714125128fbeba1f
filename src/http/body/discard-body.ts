import type { IncomingMessage } from 'node:http';
import type { ServerHttp2Stream } from 'node:http2';
import type { Context } from 'koa';
import { whenResponseEnds } from '../response-end.js';
import { hasBody, http2StreamOf } from '../transport.js';
import type { RequestBodySource } from './request-body.js';

const LINGER_MILLIS = 5000;

/**
 * Lets a client that is still sending receive its refusal. Closing a socket with unread data resets the connection,
 * which loses the answer, so the rest is read and dropped for a short while.
 */
export function discardBodyAfterResponse({ req, res }: Context, body?: RequestBodySource): void {
  if ((body && body.size !== Infinity) || !hasBody(req)) return;
  const stream = http2StreamOf(req);
  const discard = (): void => {
    body?.close();
    if (stream) lingerOnStream(req, stream);
    else linger(req);
  };
  if (stream) whenResponseEnds({ req, res }, discard);
  // Ahead of Node's own listener, which closes the connection.
  else res.prependListener('finish', discard);
}

/** Node keeps a stream whose body was read in part open for as long as the client likes. */
function lingerOnStream(req: IncomingMessage, stream: ServerHttp2Stream): void {
  if (req.complete) return;
  const timer = setTimeout(() => stream.close(), LINGER_MILLIS).unref();
  stream.once('close', () => clearTimeout(timer));
  req.resume();
}

function linger(req: IncomingMessage): void {
  const { socket } = req;
  // Breaking out of a loop over the request destroys it, and takes its socket away.
  if (req.complete || req.destroyed || socket.destroyed) return;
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
