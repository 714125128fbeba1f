import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { expect } from 'chai';
import {
  ArgumentResolver,
  bindResolver,
  createParameterDecorator,
  Field,
  GetMapping,
  Int,
  ModelAttribute,
  PostMapping,
  RequestBody,
  RequestParam,
  Value,
} from 'koa-argument-resolvers';
import { z } from 'zod';
import { Channel, ChannelResolver } from '../../examples/channel/channel.js';
import { echo, eventually, forkServer, gate, multipart, scratchFolder, type Send, serve } from '../support/http.js';

const MIB = 1024 * 1024;
const json = (body: string | Buffer, more = {}) => ({ body, headers: { 'content-type': 'application/json', ...more } });
const repeat = (count: number, make: (index: number) => string, joint = '&') =>
  Array.from({ length: count }, (_, index) => make(index)).join(joint);

describe('the default limits', () => {
  it('are named in refusals that the client receives, from a server with a 256 MB heap', async function () {
    this.timeout(120_000);
    const folder = scratchFolder();
    const server = await forkServer({ UPLOAD_DIRECTORY: folder }, ['--max-old-space-size=256']);
    const zeros = Buffer.alloc(101 * MIB);
    const compressed = (request: Send & { body: Buffer }) => ({
      body: gzipSync(request.body, { level: 1 }),
      headers: { ...request.headers, 'content-encoding': 'gzip' },
    });
    const third = ['name="file"; filename="a"', zeros.subarray(0, 70 * MIB)];
    const cases: [string, Send, number, string][] = [
      ['/body/text', json(zeros.subarray(0, 20 * MIB)), 413, 'limits.body'],
      ['/body/text', json(zeros.subarray(0, 20 * MIB), { 'transfer-encoding': 'chunked' }), 413, 'limits.body'],
      ['/body/person', json(gzipSync(zeros, { level: 1 }), { 'content-encoding': 'gzip' }), 413, 'limits.body'],
      [
        '/body/person',
        json(brotliCompressSync(zeros, { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } }), {
          'content-encoding': 'br',
        }),
        413,
        'limits.body',
      ],
      ['/param/string', multipart([['name="v"', zeros.subarray(0, 2 * MIB)]]), 413, 'limits.body'],
      ['/part/json', multipart([['name="meta"; filename="a"', zeros.subarray(0, 2 * MIB)]]), 413, 'limits.body'],
      ['/part/file', multipart([['name="file"; filename="a"', zeros]]), 413, 'limits.file'],
      ['/part/files', compressed(multipart([third, third, third])), 413, 'limits.request'],
      ['/param/strings', { form: repeat(10_001, () => 'v=1') }, 413, 'limits.parameters'],
      ['/param/strings?v=1', { form: repeat(10_000, () => 'v=1') }, 413, 'limits.parameters'],
      ['/param/strings', { form: `v=${repeat(400_000, () => '1', ',')}` }, 413, 'limits.parameters'],
      ['/param/strings', multipart(Array.from({ length: 10_001 }, () => ['name="v"', '1'])), 413, 'limits.parameters'],
      ['/param/string', multipart([[`name="v"; ${'filename="'.repeat(MIB)}`, '1']]), 413, 'part headers'],
      ['/body/person', json('['.repeat(500_000)), 400, 'limits.depth'],
      ['/model/person', { form: `address${'.a'.repeat(400_000)}=1` }, 400, 'limits.depth'],
      ['/model/person', { form: 'items[1001].sku=a' }, 400, 'limits.listGaps'],
      ['/model/person', { form: `items[${'9'.repeat(400)}].sku=a` }, 400, 'limits.listGaps'],
      [`/param/bigint?v=${'9'.repeat(1001)}`, {}, 400, 'limits.digits'],
      ['/body/person', json(`{"age":${'9'.repeat(MIB - 10)}}`), 400, 'limits.digits'],
    ];
    for (const [path, request, status, limit] of cases) {
      const answer = await server.send(path, request);
      expect([answer.status, answer.json.detail.includes(limit)], `${path} ${answer.text}`).to.eql([status, true]);
    }
    expect((await server.json('/param/strings', { form: repeat(10_000, () => 'v=1') })).value).to.have.length(10_000);
    expect((await server.json('/model/person?items[1000].sku=a')).value.items).to.have.length(1001);
    expect((await server.json('/body/bytes', json(zeros.subarray(0, MIB)))).size).to.equal(MIB);
    const flood = await server.send('/body/items', json(`[${repeat(500_000, () => '1', ',')}]`));
    expect([flood.json.errors.length, flood.json.omitted, flood.bytes.length < 20_000]).to.eql([100, 499_900, true]);
    await eventually(() => expect(readdirSync(folder)).to.eql([]));
  });
});

describe('limits', () => {
  it('are options of the module and of a route', async () => {
    class Sized {
      @PostMapping('/small') small(@RequestBody({ type: Object }) value) {
        return value;
      }
      @PostMapping('/large', { limits: { body: 100, depth: 3 } }) large(@RequestBody({ type: Object }) value) {
        return value;
      }
    }
    const server = await serve(Sized, { limits: { body: 10, depth: 2, digits: 3 } });
    const status = async (path, body) => (await server.send(path, json(body))).status;
    expect([
      await status('/small', '[[1]]'),
      await status('/small', '[[[1]]]'),
      await status('/small', '1234'),
      await status('/small', '"123456789"'),
    ]).to.eql([200, 400, 400, 413]);
    expect(await status('/large', '[[["123456789"]]]')).to.equal(200);
  });

  it('count list gaps over the whole request, and cut long names and values in a problem', async () => {
    class Grid {
      @Field({ type: [() => Grid] }) rows?: Grid[];
    }
    const server = await serve(echo(ModelAttribute({ type: Grid })));
    expect((await server.send('/?rows[600].rows[600].x=1')).json.detail).to.include('limits.listGaps');
    const long = 'x'.repeat(200_000);
    const strict = await serve(echo(RequestBody({ type: z.record(z.string(), z.strictObject({ n: z.number() })) })));
    expect((await strict.send('/', { json: { [long]: { n: long, [long]: 1 } } })).bytes.length).to.be.below(3000);
  });

  it('refuse a flood of faults before a validator has to hold them, wherever in the data it is', async () => {
    let largest = 0;
    const rows = z.array(z.object({ a: z.string(), b: z.string() }));
    const schema = z.discriminatedUnion('kind', [z.object({ kind: z.literal('k'), pad: z.array(z.number()), rows })]);
    const validate = async (data) => {
      const result = await schema['~standard'].validate(data);
      largest = Math.max(largest, result.issues?.length ?? 0);
      return result;
    };
    const watched = { '~standard': { ...schema['~standard'], validate } };
    const server = await serve(echo(RequestBody({ type: watched })));
    const body = (count: number, row: object) => ({
      json: { pad: Array(150_000).fill(1), rows: Array.from({ length: count }, () => row), kind: 'k' },
    });
    expect((await server.send('/', body(200_000, {}))).json.detail).to.equal(
      'Body exceeds the limit of 10000 validation faults (limits.faults).',
    );
    expect(largest).to.be.at.most(20_010);
    expect((await server.send('/', body(2, { a: '' }))).faults).to.eql([
      'body rows[0].b constraint',
      'body rows[1].b constraint',
    ]);
    expect((await server.json('/', body(20_000, { a: '', b: '' }))).value.rows).to.have.length(20_000);
  });

  it('keep a connection usable after a body was refused or left unread', async () => {
    const server = await serve(echo(RequestBody({ type: String, required: false })));
    const { socket, received } = await server.open(`POST / HTTP/1.1\nContent-Length: ${3 * MIB}`);
    socket.write(Buffer.alloc(3 * MIB));
    socket.write('GET / HTTP/1.1\r\nHost: test\r\n\r\n');
    await eventually(() => expect(received.text).to.match(/^HTTP\/1.1 413.*HTTP\/1.1 200/s));
  });

  describe('on a body stream', () => {
    let release = gate();
    let failed = gate();
    class Streams {
      @PostMapping('/slow') async slow(body: Readable) {
        await once(body, 'readable');
        await release.opened;
        return (await buffer(body).catch((error) => (failed.open(error), []))).length;
      }
      @PostMapping('/deaf', { limits: { request: 1000 } }) deaf(body: Readable) {
        return new Promise((resolve) => body.resume().on('end', resolve));
      }
      @PostMapping('/whole') whole(@RequestBody() _text: string) {}
    }

    it('hold the client back while the handler does not read, which is no stall', async () => {
      release = gate();
      const { socket, received } = await (
        await serve(Streams, { limits: { stallMillis: 200 } })
      ).open(`POST /slow HTTP/1.1\nContent-Length: ${64 * MIB}`);
      socket.write(Buffer.alloc(64 * MIB));
      await sleep(500);
      expect(socket.writableLength).to.be.above(0);
      release.open();
      await eventually(() => expect(received.text).to.match(new RegExp(`^HTTP/1.1 200.*${64 * MIB}$`, 's')));
    });

    it('answer even where the handler does not listen for errors', async () => {
      const server = await serve(Streams);
      for (const headers of [{}, { 'transfer-encoding': 'chunked' }] as Send['headers'][]) {
        expect((await server.send('/deaf', { body: Buffer.alloc(MIB), headers })).faults).to.eql([
          'body limit-exceeded',
        ]);
      }
    });

    it('tell the handler of a client that leaves, and a client that it stalled', async () => {
      [release, failed] = [gate(), gate()];
      release.open();
      const server = await serve(Streams, { limits: { stallMillis: 300 } });
      const leaving = await server.open('POST /slow HTTP/1.1\nContent-Length: 100');
      leaving.socket.write('some');
      await sleep(30);
      leaving.socket.destroy();
      expect(await failed.opened).to.include({ message: 'Body ended early.' });
      const { received } = await server.open('POST /whole HTTP/1.1\nContent-Length: 100');
      await eventually(() => expect(received.text).to.match(/^HTTP\/1.1 408/));
    });
  });
});

describe('concurrent requests', () => {
  it("never see each other's values, with asynchronous resolvers, mutable defaults and a rebind under way", async () => {
    const Slow = createParameterDecorator('Slow');
    class Basket {
      @Field({ type: [Int] }) own: number[] = [];
    }
    class Busy {
      @GetMapping()
      async get(
        @Slow() slow,
        @RequestParam({ type: [Int], defaultValue: '0' }) list,
        @Value('#{shared}', { type: [Int] }) copy,
        basket: Basket,
        @Channel() channel,
        @RequestParam() n: number,
      ) {
        for (const mine of [list, copy, basket.own]) mine.push(n);
        await sleep(n % 5);
        return [slow, list, copy, basket.own, channel.replace('stub ', '')];
      }
    }
    const slow: ArgumentResolver = {
      supportsParameter: (it) => it.hasDecorator(Slow),
      resolveArgument: (_, request) => sleep(Number(request.header('x-chnl')) % 7, request.header('x-chnl')),
    };
    const server = await serve(Busy, {
      bind: (it) => (
        bindResolver(it, ChannelResolver),
        it.bind(ArgumentResolver).toConstantValue(slow),
        it.bind('shared').toConstantValue([0])
      ),
    });
    const worker = async (first: number) => {
      for (let n = first; n < 600; n += 40) {
        if (n % 13 === 0) {
          server.container.rebind(ChannelResolver).toConstantValue({
            supportsParameter: (it) => it.hasDecorator(Channel),
            resolveArgument: (_, request) => `stub ${request.header('x-chnl')}`,
          });
        }
        expect(await server.json(`/?n=${n}`, { headers: { 'x-chnl': String(n) } })).to.eql([
          String(n),
          [0, n],
          [0, n],
          [n],
          String(n),
        ]);
      }
    };
    await Promise.all(Array.from({ length: 40 }, (_, first) => worker(first)));
  });
});
