// npm run bench:limits -- [--only growth,content,memory,heap] [--requests 500000]
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { Readable } from 'node:stream';
import { parseArgs } from 'node:util';
import { withServer } from '../build/spec/support/server-process.js';
import { median } from './measure.mjs';

const { values: options } = parseArgs({
  options: {
    only: { type: 'string', default: 'growth,content,memory,heap' },
    requests: { type: 'string', default: '500000' },
  },
});
const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const post = (target, type, body) => ({ method: 'POST', target, headers: { 'content-type': type }, body });
const FORM = 'application/x-www-form-urlencoded';
const MULTIPART = 'multipart/form-data; boundary=XbX';
const part = (disposition, content) => `--XbX\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n${content}\r\n`;

const GROWING = {
  query: [100, (size) => ({ target: `/param/strings?${times(size, (n) => `v=a%20${n}`).join('&')}` })],
  form: [900, (size) => post('/param/multimap', FORM, times(size, (n) => `key${n}=a+%C3%A9`).join('&'))],
  'model binding': [
    450,
    (size) => post('/model/person', FORM, times(size, (n) => `items[${n}].sku=a&items[${n}].qty=${n}`).join('&')),
  ],
  JSON: [
    3000,
    (size) => post('/body/items', 'application/json', JSON.stringify(times(size, (qty) => ({ sku: 'abc', qty })))),
  ],
  'multipart fields': [
    900,
    (size) => post('/param/strings', MULTIPART, `${times(size, (n) => part('name="v"', n)).join('')}--XbX--`),
  ],
  'multipart file': [
    1e6,
    (size) => post('/part/file', MULTIPART, `${part('name="file"; filename="a"', 'x'.repeat(size))}--XbX--`),
  ],
};

async function repeat({ send }, request, count) {
  for (let sent = 0; sent < count; sent++) assert.equal((await send(request)).status, 200);
}

/** The server's CPU time for one request of each kind. The kinds take turns, so that all meet the same noise. */
async function millisOf(server, kinds) {
  const rounds = kinds.map(() => []);
  for (let round = -2; round < 7; round++) {
    for (const [index, { request, count }] of kinds.entries()) {
      const before = await server.usage();
      await repeat(server, request, count);
      if (round >= 0) rounds[index].push(((await server.usage()).cpuMicros - before.cpuMicros) / count / 1000);
    }
  }
  return rounds.map(median);
}

async function growth() {
  console.log('Server CPU time and heap allocated per request, at a usual size and at ten times that:');
  const change = ([small, large], unit) =>
    `${small.toFixed(2)} ${unit} to ${large.toFixed(2)} ${unit} (x${(large / small).toFixed(1)})`.padEnd(30);
  for (const [name, [size, make]] of Object.entries(GROWING)) {
    await withServer(async (server) => {
      const kinds = [
        { request: make(size), count: 100 },
        { request: make(size * 10), count: 10 },
      ];
      const millis = await millisOf(server, kinds);
      const allocated = [];
      for (const { request } of kinds)
        allocated.push((await server.allocatedDuring(() => repeat(server, request, 10))) / 1e7);
      console.log(
        `  ${name.padEnd(17)} ${String(size).padStart(7)}  ${change(millis, 'ms')} ${change(allocated, 'MB')}`,
      );
    });
  }
}

async function content(server) {
  const size = 4e6;
  for (const boundary of ['XbX', '----WebKitFormBoundary7MA4YWxkTrZu0gW']) {
    const contents = {
      'random bytes': randomBytes(size),
      'line breaks': Buffer.alloc(size, '\r\n'),
      'carriage returns': Buffer.alloc(size, '\r'),
      'cut delimiters': Buffer.alloc(size, `\r\n--${boundary.slice(0, -1)}`),
      'false delimiters': Buffer.alloc(size, `\r\n--${boundary} x`),
    };
    // The route ignores this file, so that reading and storing it is all that is measured.
    const head = `--${boundary}\r\nContent-Disposition: form-data; name="other"; filename="a"\r\n\r\n`;
    const kinds = Object.values(contents).map((bytes) => {
      const body = Buffer.concat([Buffer.from(head), bytes, Buffer.from(`x\r\n--${boundary}--`)]);
      return { request: post('/part/optional', MULTIPART.replace('XbX', boundary), body), count: 10 };
    });
    const millis = await millisOf(server, kinds);
    console.log(`Server CPU time for a file of ${megabytes(size)}, with the boundary ${boundary}:`);
    for (const [index, name] of Object.keys(contents).entries()) {
      console.log(`  ${name.padEnd(17)} ${millis[index].toFixed(1)} ms (x${(millis[index] / millis[0]).toFixed(1)})`);
    }
  }
}

async function memory({ send, usage }) {
  const upload = async (mebibytes) => {
    const chunks = [
      part('name="file"; filename="a"', '').slice(0, -2),
      ...times(mebibytes, () => Buffer.alloc(2 ** 20, 'x')),
      '\r\n--XbX--',
    ];
    const answer = await send(post('/part/file', MULTIPART, Readable.from(chunks)));
    assert.equal(JSON.parse(answer.text).value.size, mebibytes * 2 ** 20);
  };
  await upload(1);
  const before = await usage();
  await upload(100);
  console.log(
    `A 100 MiB upload, stored and read back as a stream, adds ${megabytes((await usage()).peakRss - before.rss)} of resident memory at its peak.`,
  );
}

const word = (n) =>
  n
    .toString(26)
    .replace(/./g, (digit) => String.fromCharCode(97 + parseInt(digit, 26)))
    .padStart(5, 'a');
const EVER_NEW = [
  (n) => ({ target: `/param/multimap?key${n}=${n}` }),
  (n) => ({ target: `/model/person?attrs[key${n}]=1&other${n}.x=1` }),
  (n) => ({ target: '/request/locale', headers: { 'accept-language': `en-${word(n)}` } }),
  (n) => ({ target: `/param/locale?v=de-${word(n)}` }),
  (n) => post('/body/person', `application/v${n}+json; p=${n}`, `{"key${n}":1,"attrs":{"key${n}":"v"}}`),
  (n) => post('/body/text', `text/t${n}; charset=c${n}`, 'x'),
  (n) => ({
    target: `/cookie/int`,
    headers: { cookie: `key${n}=1; c=${n}`, accept: `application/a${n}, */*;q=0.1`, [`x-key${n}`]: '1' },
  }),
  (n) => ({ target: `/matrix/map/a${n};key${n}=1/b` }),
  (n) => ({ target: `/nowhere${n}` }),
  (n) => post('/wizard/step', FORM, `name=${n}`),
  (n) =>
    post(
      '/param/string',
      MULTIPART.replace('XbX', `b${n}`),
      `${part('name="v"', n)}--XbX--`.replaceAll('XbX', `b${n}`),
    ),
];

async function heap({ send, usage }) {
  const total = Number(options.requests);
  const deadline = Date.now() + 20 * 60_000;
  const heaps = [];
  let sent = 0;
  for (let stage = 1; stage <= 5; stage++) {
    const worker = async () => {
      while (sent < (total * stage) / 5) {
        assert.ok(Date.now() < deadline, 'out of time');
        const n = sent++;
        assert.ok((await send(EVER_NEW[n % EVER_NEW.length](n))).status < 500);
      }
    };
    await Promise.all(times(16, worker));
    heaps.push(megabytes((await usage({ collect: true })).heapUsed));
  }
  console.log(
    `Heap in use after each fifth of ${total} requests with ever-new keys, locales and types: ${heaps.join(', ')}`,
  );
}

const only = options.only.split(',');
if (only.includes('growth')) await growth();
for (const measure of [content, memory, heap]) if (only.includes(measure.name)) await withServer(measure);
