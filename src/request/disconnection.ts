import { Stream } from 'node:stream';
import type { Context } from 'koa';
import { hasClientLeft } from '../http/response-end.js';

const DISCONNECTIONS: ReadonlySet<unknown> = new Set([
  'ECONNRESET',
  'ECONNABORTED',
  'EPIPE',
  'ERR_STREAM_PREMATURE_CLOSE',
  'HPE_INVALID_EOF_STATE',
]);

/** Koa reports a client that leaves as an error, and a stream's own failure once for each who saw it. */
export function reportOnlyFailures(ctx: Context): void {
  const report = ctx.onerror.bind(ctx);
  let reported: unknown;
  ctx.onerror = (error: NodeJS.ErrnoException | null | undefined) => {
    if (!error || error === reported) return;
    if (DISCONNECTIONS.has(error.code) && (ctx.res.writableEnded || hasClientLeft(ctx))) return;
    reported = error;
    report(error);
  };
}

/** Ends a response that has begun in such a way that the client cannot take it for whole. */
export function cutOff({ req, res }: Context): void {
  if (res.writableEnded) return;
  if (req.httpVersionMajor >= 2) {
    // With no error, the stream would be closed as a finished one is. The code keeps this one out of the log.
    res.destroy(Object.assign(new Error('The response was cut off.'), { code: 'ERR_STREAM_PREMATURE_CLOSE' }));
  } else if (res.socket === null || (res.socket as unknown) instanceof Stream) {
    res.destroy();
  } else {
    // A serverless adapter has no connection to cut. It sends nothing before the end, and reads the status then.
    res.statusCode = 500;
    res.end();
    // Koa's pipeline would destroy it next, and from Node 24 it then never tells the adapter that it has finished.
    res.destroy = () => res;
  }
}
