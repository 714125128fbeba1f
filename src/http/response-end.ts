import type { Context } from 'koa';

/** Calls the listener once, when the response has been sent or the client has left; at once if that is past. */
export function whenResponseEnds(ctx: Context, listener: () => void): void {
  const { res } = ctx;
  if (res.closed || !ctx.writable) listener();
  else res.once('close', listener);
}
