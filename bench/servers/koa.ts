import Router from '@koa/router';
import Koa, { type Context } from 'koa';
import { koaBody } from 'koa-body';
import { orderSchema, report, resources, scenario, summary } from './shared.js';

function integer(ctx: Context, name: string, text: unknown): number {
  const value = typeof text === 'string' && /^[+-]?\d+$/.test(text) ? Number(text) : NaN;
  if (!Number.isSafeInteger(value)) ctx.throw(400, `${name} must be an integer`);
  return value;
}

function required<Value>(ctx: Context, name: string, value: Value | undefined): Value {
  if (!value) ctx.throw(400, `${name} is required`);
  return value;
}

const router = new Router({ prefix: '/api' });
if (scenario === 'header') {
  router.get('/channel', (ctx) => {
    ctx.body = required(ctx, 'x-chnl', ctx.get('x-chnl'));
  });
} else if (scenario === 'body') {
  router.post('/orders', koaBody(), (ctx) => {
    const order = orderSchema.safeParse(ctx.request.body);
    if (!order.success) return ctx.throw(400, order.error.message);
    ctx.body = summary(order.data);
  });
} else {
  for (const resource of resources) {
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
    });
  }
}
report(new Koa().use(router.routes()).listen(0, '127.0.0.1'));
