import { unlink } from 'node:fs/promises';
import Router from '@koa/router';
import Koa, { type Context } from 'koa';
import { koaBody } from 'koa-body';
import type { ZodType } from 'zod';
import { users } from './data.js';
import { coercingFilterSchema, endpoint, type Endpoints, orderSchema, report, resources, summary } from './shared.js';

function integer(ctx: Context, name: string, text: unknown): number {
  const value = typeof text === 'string' && /^[+-]?\d+$/.test(text) ? Number(text) : NaN;
  if (!Number.isSafeInteger(value)) ctx.throw(400, `${name} must be an integer`);
  return value;
}

function required<Value>(ctx: Context, name: string, value: Value | undefined): Value {
  if (!value) ctx.throw(400, `${name} is required`);
  return value;
}

function valid<Value>(ctx: Context, schema: ZodType<Value>, input: unknown): Value {
  const result = schema.safeParse(input);
  if (!result.success) ctx.throw(400, result.error.message);
  return result.data;
}

const router = new Router({ prefix: '/api' });
const setUp: Endpoints<() => unknown> = {
  channel: () =>
    router.get('/channel', (ctx) => {
      ctx.body = required(ctx, 'x-chnl', ctx.get('x-chnl'));
    }),
  orders: () =>
    resources.map((resource) =>
      router.get(`/${resource}/:id/orders`, (ctx) => {
        const { page, size, open, tag } = ctx.query;
        if (open !== 'true' && open !== 'false') ctx.throw(400, 'open must be true or false');
        const tags = required(ctx, 'tag', tag);
        ctx.body = {
          id: integer(ctx, 'id', ctx.params.id),
          page: integer(ctx, 'page', page),
          size: size ? integer(ctx, 'size', size) : 20,
          open: open === 'true',
          tags: Array.isArray(tags) ? tags : tags.split(','),
          channel: required(ctx, 'x-chnl', ctx.get('x-chnl')),
          theme: required(ctx, 'theme', ctx.cookies.get('theme')),
        };
      }),
    ),
  newOrder: () =>
    router.post('/orders', koaBody(), (ctx) => {
      ctx.body = summary(valid(ctx, orderSchema, ctx.request.body));
    }),
  search: () =>
    router.get('/articles', (ctx) => {
      ctx.body = valid(ctx, coercingFilterSchema, ctx.query);
    }),
  searchForm: () =>
    router.post('/articles', koaBody(), (ctx) => {
      ctx.body = valid(ctx, coercingFilterSchema, ctx.request.body);
    }),
  users: () =>
    router.get('/users', (ctx) => {
      ctx.body = users;
    }),
  upload: () =>
    router.post('/files', koaBody({ multipart: true }), async (ctx) => {
      const [file] = [required(ctx, 'file', ctx.request.files?.file)].flat();
      ctx.body = { name: file.originalFilename, size: file.size };
      await unlink(file.filepath);
    }),
};
setUp[endpoint]();
report(new Koa().use(router.routes()).listen(0, '127.0.0.1'));
