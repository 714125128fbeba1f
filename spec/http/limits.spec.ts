import { readdirSync } from 'node:fs';
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { PostMapping, RequestBody } from 'koa-argument-resolvers';
import { eventually, forkServer, multipart, scratchFolder, type Send, serve } from '../support/http.js';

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
});
