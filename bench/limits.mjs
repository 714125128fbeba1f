// npm run bench:limits -- [--requests 500000]: growth with size, memory for an upload, and the heap over a long run.
import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { parseArgs } from 'node:util';
import { withServer } from '../build/spec/support/server-process.js';
import { median } from './measure.mjs';

const { values: options } = parseArgs({ options: { requests: { type: 'string', default: '500000' } } });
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

console.log('Server CPU time and heap allocated per request, at a usual size and at ten times that:');
for (const [name, [size, make]] of Object.entries(GROWING)) {
  await withServer(async ({ send, usage, allocatedDuring }) => {
    const cost = async (request, count) => {
      const repeat = async (rounds) => {
        for (let sent = 0; sent < rounds; sent++) assert.equal((await send(request)).status, 200);
      };
      const rounds = [];
      await repeat(count * 2);
      for (let round = 0; round < 5; round++) {
        const before = await usage();
        await repeat(count);
        rounds.push(((await usage()).cpuMicros - before.cpuMicros) / count / 1000);
      }
      return { millis: median(rounds), bytes: (await allocatedDuring(() => repeat(10))) / 10 };
    };
    const [large, small] = [await cost(make(size * 10), 20), await cost(make(size), 200)];
    const time = `${small.millis.toFixed(2)} ms to ${large.millis.toFixed(2)} ms (x${(large.millis / small.millis).toFixed(1)})`;
    const memory = `${(small.bytes / 1e6).toFixed(2)} MB to ${(large.bytes / 1e6).toFixed(2)} MB (x${(large.bytes / small.bytes).toFixed(1)})`;
    console.log(`  ${name.padEnd(17)} ${String(size).padStart(7)}  ${time.padEnd(30)} ${memory}`);
  });
}

await withServer(async ({ send, usage }) => {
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
});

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

await withServer(async ({ send, usage }) => {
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
});
