// Each scenario has the request that is timed, its answer, and requests that every server must refuse with 400.
import { createHash } from 'node:crypto';
import { users } from './build/data.js';

// As axios sends it.
const accept = 'application/json, text/plain, */*';
const posting = (path, type, body) => ({ method: 'POST', path, headers: { accept, 'content-type': type }, body });

const headers = { accept, 'x-chnl': 'google' };
const without = (all, name) => Object.fromEntries(Object.entries(all).filter(([key]) => key !== name));

const orders = {
  path: '/api/users/42/orders?page=2&size=50&open=true&tag=new&tag=gift',
  headers: { ...headers, cookie: 'consent=1; theme=dark' },
};
const changed = (from, to) => ({ ...orders, path: orders.path.replace(from, to) });
const params = {
  request: orders,
  answer: {
    id: 42,
    page: 2,
    size: 50,
    open: true,
    tags: ['new', 'gift'],
    channel: 'google',
    theme: 'dark',
  },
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

function ordering(count, titleOf) {
  const order = {
    reference: 'order-2030-000123',
    currency: 'EUR',
    express: false,
    address: { street: '1 Example Street', city: 'Exampleton', zip: '12345' },
    lines: Array.from({ length: count }, (_, index) => ({
      sku: `SKU-${1000 + index}`,
      title: titleOf(index),
      qty: (index % 12) + 1,
      price: 19.95,
    })),
  };
  const send = (changes) => posting('/api/orders', 'application/json', JSON.stringify({ ...order, ...changes }));
  return {
    request: send({}),
    answer: { reference: order.reference, lines: count },
    refused: [send({ currency: 'XYZ' }), send({ lines: order.lines.with(-1, { ...order.lines[0], qty: 0 }) })],
  };
}
const body = ordering(12, (index) => `Sample article no. ${index}`);

function filtering(send) {
  const filter = {
    q: 'red shoes',
    category: 'sports',
    brand: 'Acme',
    minPrice: 19.5,
    maxPrice: 120,
    inStock: true,
    sort: 'price',
    page: 2,
    size: 50,
  };
  const encoded = (changes) => send(new URLSearchParams({ ...filter, ...changes }).toString());
  return {
    request: encoded({}),
    answer: filter,
    refused: [{ sort: 'luck' }, { page: 2.5 }, { size: 500 }, { minPrice: 'low' }, { inStock: 'maybe' }].map(encoded),
  };
}

const list = { request: { path: '/api/users', headers: { accept } }, answer: users, refused: [] };

const UPLOAD_SIZE = 2_000_000;
const BOUNDARY = '----WebKitFormBoundary7MA4YWxkTrZu0gW';

function uploading(name, type, content) {
  const send = (partHeaders, bytes) => {
    const parts = [
      `--${BOUNDARY}\r\nContent-Disposition: form-data; ${partHeaders}\r\n\r\n`,
      bytes,
      `\r\n--${BOUNDARY}--\r\n`,
    ];
    return posting(
      '/api/files',
      `multipart/form-data; boundary=${BOUNDARY}`,
      Buffer.concat(parts.map((part) => Buffer.from(part))),
    );
  };
  return {
    request: send(`name="file"; filename="${name}"\r\nContent-Type: ${type}`, content),
    answer: { name, size: content.length },
    refused: [send('name="note"', 'no file')],
    connections: 4,
  };
}
const sameRandomBytes = createHash('shake128', { outputLength: UPLOAD_SIZE }).digest();

export const SCENARIOS = {
  header: {
    request: { path: '/api/channel', headers },
    answer: 'google',
    refused: [{ path: '/api/channel', headers: { accept } }],
  },
  params,
  body,
  routes: params,
  model: body,
  large: { ...ordering(3000, (index) => `Article no. ${index}`), connections: 4 },
  filter: filtering((query) => ({ path: `/api/articles?${query}`, headers: { accept } })),
  form: filtering((form) => posting('/api/articles', 'application/x-www-form-urlencoded', form)),
  list,
  enforced: list,
  // Each server words its refusal in its own way.
  refused: { request: changed('page=2', 'page=abc'), status: 400, answer: /page|numeric/, refused: params.refused },
  photo: uploading('photo.jpg', 'image/jpeg', sameRandomBytes),
  csv: uploading('rows.csv', 'text/csv', Buffer.alloc(UPLOAD_SIZE, '2030-01-15,42,19.95\r\n')),
};
