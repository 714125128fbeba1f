import cookie from '@fastify/cookie';
import Fastify from 'fastify';
import { orderSchema, report, resources, scenario, summary } from './shared.js';

const app = Fastify();
const headers = { type: 'object', required: ['x-chnl'], properties: { 'x-chnl': { type: 'string' } } };

if (scenario === 'header') {
  app.get('/api/channel', { schema: { headers } }, (request) => request.headers['x-chnl']);
} else if (scenario === 'body') {
  app.post('/api/orders', (request, reply) => {
    const order = orderSchema.safeParse(request.body);
    return order.success ? summary(order.data) : reply.code(400).send(order.error.issues);
  });
} else {
  await app.register(cookie);
  const schema = {
    headers,
    params: { type: 'object', properties: { id: { type: 'integer' } } },
    querystring: {
      type: 'object',
      required: ['page', 'open', 'tag'],
      properties: {
        page: { type: 'integer' },
        size: { type: 'integer', default: 20 },
        open: { type: 'boolean' },
        tag: { type: 'array', items: { type: 'string' } },
      },
    },
  };
  type Orders = { Params: { id: number }; Querystring: { page: number; size: number; open: boolean; tag: string[] } };
  for (const resource of resources) {
    app.get<Orders>(`/api/${resource}/:id/orders`, { schema }, (request, reply) => {
      const { page, size, open, tag } = request.query;
      const { theme } = request.cookies;
      if (!theme) return reply.code(400).send('theme is required');
      return { id: request.params.id, page, size, open, tags: tag, channel: request.headers['x-chnl'], theme };
    });
  }
}
await app.listen({ port: 0, host: '127.0.0.1' });
report(app.server);
