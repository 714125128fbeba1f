// Not a peer, but the least that any Koa middleware could do for these requests: no router, no decoding, no limits,
// only the checks that the benchmark verifies, and Koa's own body setter bypassed.
import Koa, { type Context } from 'koa';
import { orderSchema, report, scenario, summary } from './shared.js';

function answer(ctx: Context, body: unknown, type = 'application/json; charset=utf-8') {
  ctx.res.statusCode = body === undefined ? 400 : 200;
  ctx.res.setHeader('Content-Type', type);
  (ctx.response as { _body?: unknown })._body = body;
}

const ORDERS = /^\/api\/users\/(\d+)\/orders\?page=(\d+)&size=(\d+)&open=(true|false)&tag=(\w+)&tag=(\w+)$/;

function params(ctx: Context) {
  const { url, headers } = ctx.req;
  const found = ORDERS.exec(url!);
  const channel = headers['x-chnl'];
  const theme = headers.cookie?.slice(headers.cookie.indexOf('theme=') + 6);
  if (!found || !channel || !theme) return answer(ctx, undefined);
  answer(ctx, {
    id: +found[1],
    page: +found[2],
    size: +found[3],
    open: found[4] === 'true',
    tags: [found[5], found[6]],
    channel,
    theme,
  });
}

function body(ctx: Context) {
  return new Promise<void>((resolve) => {
    const chunks: Buffer[] = [];
    ctx.req.on('data', (chunk) => chunks.push(chunk));
    ctx.req.on('end', () => {
      const order = orderSchema.safeParse(
        JSON.parse((chunks.length === 1 ? chunks[0] : Buffer.concat(chunks)).toString()),
      );
      resolve(answer(ctx, order.success ? summary(order.data) : undefined));
    });
  });
}

const header = (ctx: Context) => answer(ctx, ctx.req.headers['x-chnl'], 'text/plain; charset=utf-8');

report(new Koa().use({ header, params, body, routes: params }[scenario]).listen(0, '127.0.0.1'));
