// Each scenario has the request that is timed, its answer, and requests that every server must refuse with 400.

const headers = { accept: '*/*', 'x-chnl': 'google' };
const without = (all, name) => Object.fromEntries(Object.entries(all).filter(([key]) => key !== name));

const orders = {
  path: '/api/users/42/orders?page=2&size=50&open=true&tag=new&tag=gift',
  headers: { ...headers, cookie: 'consent=1; theme=dark' },
};
const changed = (from, to) => ({ ...orders, path: orders.path.replace(from, to) });
const params = {
  request: orders,
  answer: JSON.stringify({
    id: 42,
    page: 2,
    size: 50,
    open: true,
    tags: ['new', 'gift'],
    channel: 'google',
    theme: 'dark',
  }),
  refused: [
    changed('42', 'x'),
    changed('page=2', 'page=2.5'),
    changed('page=2&', ''),
    changed('size=50', 'size=many'),
    changed('true', 'maybe'),
    changed('&tag=new&tag=gift', ''),
    { ...orders, headers: without(orders.headers, 'x-chnl') },
    { ...orders, headers: without(orders.headers, 'cookie') },
  ],
};

const order = {
  reference: 'order-2030-000123',
  currency: 'EUR',
  express: false,
  address: { street: '1 Example Street', city: 'Exampleton', zip: '12345' },
  lines: Array.from({ length: 12 }, (_, index) => ({
    sku: `SKU-${1000 + index}`,
    title: `Sample article no. ${index}`,
    qty: index + 1,
    price: 19.95,
  })),
};
const posting = (body) => ({
  method: 'POST',
  path: '/api/orders',
  headers: { accept: '*/*', 'content-type': 'application/json' },
  body: JSON.stringify(body),
});

export const SCENARIOS = {
  header: {
    request: { path: '/api/channel', headers },
    answer: 'google',
    refused: [{ path: '/api/channel', headers: {} }],
  },
  params,
  body: {
    request: posting(order),
    answer: JSON.stringify({ reference: order.reference, lines: 12 }),
    refused: [posting({ ...order, currency: 'XYZ' }), posting({ ...order, lines: [{ ...order.lines[0], qty: 0 }] })],
  },
  routes: params,
};

export const PEERS = {
  koa: 'hand-written Koa',
  nestFastify: 'NestJS on Fastify',
  fastify: 'bare Fastify',
  routingControllers: 'routing-controllers',
  floor: 'Koa doing the least',
  self: 'itself (the noise)',
};
