// Not a peer, but the least that any Koa middleware could do for these requests: no router, no decoding, no limits,
// only the checks that the benchmark verifies, and Koa's own body setter bypassed.
import { createWriteStream } from 'node:fs';
import { unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { finished } from 'node:stream/promises';
import Koa, { type Context } from 'koa';
import { users } from './data.js';
import { endpoint, type Endpoints, filterSchema, orderSchema, report, summary } from './shared.js';

function answer(ctx: Context, body: unknown, status = 200, type = 'application/json; charset=utf-8') {
  ctx.res.statusCode = status;
  ctx.res.setHeader('Content-Type', type);
  (ctx.response as { _body?: unknown })._body = body;
}

const refuse = (ctx: Context, detail: string) => answer(ctx, { status: 400, detail }, 400);

const ORDERS = /^\/api\/users\/(\d+)\/orders\?page=(\d+)&size=(\d+)&open=(true|false)&tag=(\w+)&tag=(\w+)$/;

function orders(ctx: Context) {
  const { url, headers } = ctx.req;
  const found = ORDERS.exec(url!);
  const channel = headers['x-chnl'];
  const theme = headers.cookie?.slice(headers.cookie.indexOf('theme=') + 6);
  if (!found || !channel || !theme) return refuse(ctx, 'id, page, size, open, tag, x-chnl or theme is wrong');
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

function withText(ctx: Context, handle: (ctx: Context, text: string) => void) {
  return new Promise<void>((resolve) => {
    const chunks: Buffer[] = [];
    ctx.req.on('data', (chunk) => chunks.push(chunk));
    ctx.req.on('end', () => resolve(handle(ctx, (chunks.length === 1 ? chunks[0] : Buffer.concat(chunks)).toString())));
  });
}

function newOrder(ctx: Context, text: string) {
  const order = orderSchema.safeParse(JSON.parse(text));
  if (order.success) answer(ctx, summary(order.data));
  else refuse(ctx, order.error.message);
}

const FILTER =
  /q=(.*?)&category=(.*?)&brand=(.*?)&minPrice=(.*?)&maxPrice=(.*?)&inStock=(true|false)&sort=(.*?)&page=(.*?)&size=(.*)/;

function search(ctx: Context, text: string) {
  const found = FILTER.exec(text);
  const filter = filterSchema.safeParse(
    found && {
      q: found[1].replaceAll('+', ' '),
      category: found[2],
      brand: found[3],
      minPrice: +found[4],
      maxPrice: +found[5],
      inStock: found[6] === 'true',
      sort: found[7],
      page: +found[8],
      size: +found[9],
    },
  );
  if (filter.success) answer(ctx, filter.data);
  else refuse(ctx, filter.error.message);
}

let uploads = 0;

/** Takes the body for one file, whose end it knows from the body's length, and so searches for no delimiter. */
async function upload(ctx: Context) {
  const { req } = ctx;
  const path = `${tmpdir()}/${uploads++}`;
  const file = createWriteStream(path, { highWaterMark: 1024 * 1024 });
  const closing = `\r\n--${req.headers['content-type']!.split('boundary=')[1]}--\r\n`;
  let left = Number(req.headers['content-length']) - closing.length;
  let head: string | undefined;
  req.on('data', (chunk: Buffer) => {
    const start = head === undefined ? chunk.indexOf('\r\n\r\n') + 4 : 0;
    head ??= chunk.toString('utf8', 0, start);
    if (left > 0) file.write(chunk.subarray(start, left));
    left -= chunk.length;
  });
  req.on('end', () => file.end());
  await finished(file);
  await unlink(path);
  const name = /name="file"; filename="(.*?)"/.exec(head!)?.[1];
  if (name) answer(ctx, { name, size: file.bytesWritten });
  else refuse(ctx, 'file is required');
}

function channel(ctx: Context) {
  const name = ctx.req.headers['x-chnl'];
  if (name) answer(ctx, name, 200, 'text/plain; charset=utf-8');
  else refuse(ctx, 'x-chnl is required');
}

const middleware: Endpoints<(ctx: Context) => unknown> = {
  channel,
  orders,
  newOrder: (ctx) => withText(ctx, newOrder),
  search: (ctx) => search(ctx, ctx.req.url!),
  searchForm: (ctx) => withText(ctx, search),
  users: (ctx) => answer(ctx, users),
  upload,
};
report(new Koa().use(middleware[endpoint]).listen(0, '127.0.0.1'));
