import cookie from '@fastify/cookie';
import formbody from '@fastify/formbody';
import multipart from '@fastify/multipart';
import Fastify from 'fastify';
import { users } from './data.js';
import { CATEGORIES, endpoint, type Endpoints, type Order, report, resources, SORTS, summary } from './shared.js';

const [string, integer, number, boolean] = ['string', 'integer', 'number', 'boolean'].map((type) => ({ type }));
const array = (items: object) => ({ type: 'array', items });
const object = (properties: object, optional: string[] = []) => ({
  type: 'object',
  properties,
  required: Object.keys(properties).filter((name) => !optional.includes(name)),
});

const filled = { ...string, minLength: 1 };
const headers = object({ 'x-chnl': string });
const address = object({ street: string, city: string, zip: string });
const filter = object(
  {
    q: filled,
    category: { ...string, enum: CATEGORIES },
    brand: string,
    minPrice: { ...number, minimum: 0 },
    maxPrice: { ...number, minimum: 0 },
    inStock: boolean,
    sort: { ...string, enum: SORTS },
    page: { ...integer, minimum: 1 },
    size: { ...integer, maximum: 100, default: 20 },
  },
  ['brand', 'size'],
);

const app = Fastify();
const setUp: Endpoints<() => unknown> = {
  channel() {
    app.get('/api/channel', { schema: { headers } }, (request) => request.headers['x-chnl']);
  },

  async orders() {
    await app.register(cookie);
    const tags = array(string);
    const schema = {
      headers,
      params: object({ id: integer }),
      querystring: object({ page: integer, size: { ...integer, default: 20 }, open: boolean, tag: tags }, ['size']),
      response: {
        200: object({ id: integer, page: integer, size: integer, open: boolean, tags, channel: string, theme: string }),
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
  },

  newOrder() {
    const body = object({
      reference: filled,
      currency: { ...string, enum: ['EUR', 'GBP', 'USD'] },
      express: boolean,
      address,
      lines: array(object({ sku: filled, title: string, qty: { ...integer, minimum: 1 }, price: number })),
    });
    const response = { 200: object({ reference: string, lines: integer }) };
    app.post<{ Body: Order }>('/api/orders', { schema: { body, response } }, (request) => summary(request.body));
  },

  search() {
    app.get('/api/articles', { schema: { querystring: filter, response: { 200: filter } } }, ({ query }) => query);
  },

  async searchForm() {
    await app.register(formbody);
    app.post('/api/articles', { schema: { body: filter, response: { 200: filter } } }, ({ body }) => body);
  },

  users() {
    const user = object({ id: integer, name: string, email: string, active: boolean, address, roles: array(string) });
    app.get('/api/users', { schema: { response: { 200: array(user) } } }, () => users);
  },

  async upload() {
    await app.register(multipart, { limits: { fileSize: 100 * 1024 * 1024 } });
    const response = { 200: object({ name: string, size: integer }), 400: string };
    app.post('/api/files', { schema: { response } }, async (request, reply) => {
      const file = (await request.saveRequestFiles()).files.find(({ fieldname }) => fieldname === 'file');
      if (!file) return reply.code(400).send('file is required');
      return { name: file.filename, size: file.file.bytesRead };
    });
  },
};
await setUp[endpoint]();
await app.listen({ port: 0, host: '127.0.0.1' });
report(app.server);
