import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import http2 from 'node:http2';
import type { AddressInfo } from 'node:net';
import { Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { bodyParser } from '@koa/bodyparser';
import { expect } from 'chai';
import iconv from 'iconv-lite';
import {
  Field,
  Int,
  MessageConverter,
  MultipartFile,
  MultiValueMap,
  PostMapping,
  RequestBody,
  RequestBodyAdvice,
  RequestEntity,
  RequestParam,
  RequestReader,
  Typed,
} from 'koa-argument-resolvers';
import { koaBody } from 'koa-body';
import { z } from 'zod';
import { CsvMessageConverter } from '../../examples/payment-desk/csv-converter.js';
import { Item, Person } from '../conformance/models.js';
import { echo, later, multipart, scratchFolder, type Send, serve } from '../support/http.js';

const typed = (type: string, body: string | Buffer, more = {}) => ({
  body,
  headers: { 'content-type': type, ...more },
});
const FORM = 'application/x-www-form-urlencoded';
const JSON_TYPE = 'application/json';

describe('request bodies', () => {
  const person = echo(RequestBody({ type: Person }));
  const sent = '{"name":"Zoë €"}';
  const read = { value: { name: 'Zoë €' } };

  it('are inflated, on every method, chunked or not', async () => {
    const server = await serve(person);
    for (const [encoding, compress] of Object.entries({
      gzip: gzipSync,
      DEFLATE: deflateSync,
      br: brotliCompressSync,
    })) {
      for (const method of ['GET', 'POST', 'DELETE', 'PATCH', 'OPTIONS']) {
        const headers = {
          'content-encoding': encoding,
          ...(method === 'DELETE' && { 'transfer-encoding': 'chunked' }),
        };
        expect(await server.json('/', { method, ...typed('application/vnd.x+json', compress(sent), headers) })).to.eql(
          read,
        );
      }
    }
    const cut = await server.send(
      '/',
      typed(JSON_TYPE, gzipSync(sent).subarray(0, 20), { 'content-encoding': 'gzip' }),
    );
    expect(cut.json.detail).to.equal('Body is not valid gzip: unexpected end of file.');
    const unknown = await server.send('/', typed(JSON_TYPE, sent, { 'content-encoding': 'zstd' }));
    expect([unknown.status, unknown.headers['accept-encoding']]).to.eql([415, 'gzip, deflate, br']);
  });

  it('are read as Windows tools and editors save them, or refused with the cause', async () => {
    const server = await serve(person);
    const form = await serve(echo(RequestParam('name', { type: String })));
    for (const charset of ['utf-8', 'utf-16le', 'utf-16be', 'utf-32le']) {
      const saved = (content: string) => iconv.encode(`${content}\r\n`, charset, { addBOM: true });
      expect(await server.json('/', typed(JSON_TYPE, saved(sent)))).to.eql(read);
      expect(await form.json('/', typed(FORM, saved('name=Zo%C3%AB+€')))).to.eql({ value: 'Zoë €' });
    }
    const ansi = iconv.encode(sent, 'windows-1252');
    expect(await server.json('/', typed(`${JSON_TYPE}; charset=windows-1252`, ansi))).to.eql(read);
    const detail = async (body) => (await server.send('/', typed(JSON_TYPE, body))).json.detail;
    expect(await detail(ansi)).to.equal('Body has bytes that are not text in utf-8.');
    expect(await detail(Buffer.from('{"a":1}', 'utf16le'))).to.include('looks like UTF-16');
    expect(await detail('{“name”: 1}')).to.include('curly quotes');
    expect(await detail('\r\n')).to.equal('Body is required.');
    expect((await form.send('/', typed(FORM, Buffer.from('name=a', 'utf16le')))).json.detail).to.include(
      'looks like UTF-16',
    );
  });

  it('refuse what only looks like a charset, and bytes that a charset does not have', async () => {
    const server = await serve(echo(RequestBody({ type: String })));
    for (const charset of ['base64', 'hex', 'utf-7', 'constructor', '__proto__', '_sbcs', '""']) {
      expect((await server.send('/', typed(`text/plain; charset=${charset}`, 'ab'))).status, charset).to.equal(415);
    }
    for (const [charset, hex] of [
      ['gbk', 'c7'],
      ['us-ascii', 'e9'],
      ['utf-16le', '00d8'],
      ['utf-16', '610062'],
    ]) {
      expect(
        (await server.send('/', typed(`text/plain; charset=${charset}`, Buffer.from(hex, 'hex')))).faults,
        charset,
      ).to.eql(['body undecodable']);
    }
  });

  it('say in a 415 what is accepted', async () => {
    const answer = await (await serve(person)).send('/', { body: '{}' });
    expect(answer.json.detail).to.equal('Body has no Content-Type; accepted: application/json, application/*+json.');
    expect(answer.headers.accept).to.equal('application/json, application/*+json');
  });

  it('read a long integer exactly, or refuse it', async () => {
    class Numbers {
      @Field() big?: bigint;
      @Field() number?: number;
      @Field({ type: Int }) int?: number;
      @Field() text?: string;
      @Field({ type: Object }) any?: unknown;
    }
    const server = await serve(echo(RequestBody({ type: Numbers })));
    const post = (body: string) => server.send('/', typed(JSON_TYPE, body));
    const long = '9007199254740993';
    expect(
      (await post(`{"big":${long},"text":-${long},"any":[${long},"${long}\\"",1e21,0.12345678901234567890]}`)).json,
    ).to.eql({
      value: { big: long, text: `-${long}`, any: [long, `${long}"`, 1e21, 0.12345678901234568] },
    });
    for (const field of [
      `"int":${long}`,
      `"number":${long}`,
      '"number":1e999',
      '"int":1.00000000000000000001',
      '"big":1e30',
      '"text":1.10',
      `${long}:1`,
    ]) {
      expect((await post(`{${field}}`)).status, field).to.equal(400);
    }
    const schema = await serve(echo(RequestBody({ type: z.object({ a: z.bigint(), b: z.number().optional() }) })));
    expect(await schema.json('/', typed(JSON_TYPE, `{"a":${long}}`))).to.eql({ value: { a: long } });
    expect((await schema.send('/', typed(JSON_TYPE, `{"a":1,"b":${long}}`))).faults).to.eql(['body b constraint']);
  });

  class Mixed {
    @PostMapping('/hook') hook(@RequestBody() raw: Buffer, @RequestBody() item: Item) {
      return [raw.toString(), item];
    }
    @PostMapping('/item') item(@RequestBody() item: Item) {
      return item;
    }
    @PostMapping('/text') text(@RequestParam({ required: false }) a: string, @RequestBody() body: string) {
      return [a, body];
    }
    @PostMapping('/form') form(@RequestBody() form: MultiValueMap) {
      return form;
    }
    @PostMapping('/model') model(person: Person) {
      return person;
    }
    @PostMapping('/file') async file(@RequestParam() a: string, @RequestParam() file: MultipartFile) {
      return [a, file.filename, await file.text()];
    }
    @PostMapping('/stream') async stream(@RequestParam({ required: false }) a: string, body: Readable) {
      return [a, (await buffer(body)).toString()];
    }
    @PostMapping('/reader') reader(reader: RequestReader) {
      return text(reader);
    }
    @PostMapping('/entity') entity(
      @Typed(RequestEntity, [Item]) { method, url, headers, body }: RequestEntity<Item[]>,
    ) {
      return [method, url, headers.getFirst('Content-Type'), body];
    }
  }

  it('can be taken as sent beside the converted form', async () => {
    const server = await serve(Mixed);
    expect(await server.json('/hook', typed(JSON_TYPE, '{ "qty": 1 }'))).to.eql(['{ "qty": 1 }', { qty: 1 }]);
    expect(await server.json('/text', { form: 'a=%31' })).to.eql(['1', 'a=%31']);
    expect((await server.send('/text', multipart([['name="a"', '1']]))).status).to.equal(415);
    const entity = await server.json('/entity?x=1', typed(JSON_TYPE, '[{"sku":"a"}]'));
    expect(entity).to.eql(['POST', `${server.url}/entity?x=1`, JSON_TYPE, [{ sku: 'a' }]]);
  });

  it('stream inflated and decoded, and leave a form to the stream', async () => {
    const server = await serve(Mixed);
    expect(await server.json('/stream?a=q', typed(FORM, gzipSync('a=f'), { 'content-encoding': 'gzip' }))).to.eql([
      'q',
      'a=f',
    ]);
    expect(await server.json('/stream', { method: 'POST' })).to.eql([null, '']);
    const long = '渠😀'.repeat(50_000);
    expect((await server.send('/reader', typed('text/plain', `\uFEFF${long}`))).text).to.equal(long);
    expect(
      (await server.send('/reader', typed('text/plain; charset=gb18030', iconv.encode(long, 'gb18030')))).text,
    ).to.equal(long);
    expect((await server.send('/reader', typed('text/plain', Buffer.from('61e6b8', 'hex')))).faults).to.eql([
      'body undecodable',
    ]);
  });

  it('come through a converter that is bound, and are bound and validated as JSON is', async () => {
    const server = await serve(echo(RequestBody({ type: [Item] })), {
      bind: (it) => it.bind(MessageConverter).to(CsvMessageConverter),
    });
    expect(await server.json('/', typed('text/csv', '\uFEFFsku,qty\r\na,1\r\n'))).to.eql({
      value: [{ sku: 'a', qty: 1 }],
    });
    expect((await server.send('/', typed('text/csv', 'sku,qty\na,x'))).faults).to.eql(['body [0].qty invalid']);
    expect((await server.send('/', typed('text/csv', 'sku\n"a'))).faults).to.eql(['body malformed']);
  });

  it('can be built by a converter that asks for the class', async () => {
    class Lines {
      constructor(public lines: string[]) {}
    }
    const converter = {
      mediaTypes: ['text/*'],
      canRead: (type) => type === Lines,
      read: async (message) => new Lines(message.text().split('\n')),
    };
    const server = await serve(echo(RequestBody({ type: Lines })), {
      bind: (it) => it.bind(MessageConverter).toConstantValue(converter),
    });
    expect(await server.json('/', typed('text/plain', 'a\nb'))).to.eql({ value: { lines: ['a', 'b'] } });
    expect((await server.send('/', { json: {} })).status).to.equal(415);
  });

  it('pass through advice: before, after, and when empty', async () => {
    const [key, iv] = [randomBytes(32), randomBytes(16)];
    const advice: RequestBodyAdvice = {
      supports: (parameter) => parameter.type === Item,
      beforeBodyRead: async (message) =>
        message.with(createDecipheriv('aes-256-ctr', key, iv).update(message.bytes), JSON_TYPE),
      afterBodyRead: (data: any) => data.payload,
      handleEmptyBody: () => ({ sku: 'none' }),
    };
    const server = await serve(Mixed, { bind: (it) => it.bind(RequestBodyAdvice).toConstantValue(advice) });
    const sealed = createCipheriv('aes-256-ctr', key, iv).update('{"payload":{"qty":"2"}}');
    expect(await server.json('/item', typed('application/x-sealed', sealed))).to.eql({ qty: 2 });
    expect(await server.json('/item', { method: 'POST' })).to.eql({ sku: 'none' });
    expect(await server.json('/text', typed('text/plain', 'plain'))).to.eql([null, 'plain']);
  });

  const parsers = {
    'koa-body': () => koaBody({ multipart: true, formidable: { uploadDir: scratchFolder() } }),
    'koa-body with includeUnparsed': () => koaBody({ includeUnparsed: true }),
    '@koa/bodyparser': () => bodyParser(),
  };
  for (const [name, parser] of Object.entries(parsers)) {
    it(`come from what ${name} has left`, async () => {
      const server = await serve(Mixed, { before: (app) => app.use(parser()) });
      const many = Array.from({ length: 30 }, (_, index) => `t${index}`);
      expect(await server.json('/item', { json: { qty: '1', other: 1 } })).to.eql({ qty: 1 });
      expect((await server.send('/item', typed(JSON_TYPE, ''))).faults).to.eql(['body missing']);
      expect((await server.send('/item', { form: 'qty=1' })).status).to.equal(415);
      expect((await server.send('/item', typed(JSON_TYPE, '{"sku":9007199254740993}'))).text).not.to.include(
        '9007199254740992',
      );
      expect(
        (await server.send('/item', typed(JSON_TYPE, `{"a":${'['.repeat(9000)}${']'.repeat(9000)}}`))).faults,
      ).to.eql(['body limit-exceeded']);
      expect(await server.json('/form', { form: 'a=1&a=2&b.c=3' })).to.eql({ a: ['1', '2'], 'b.c': ['3'] });
      const model = await server.json('/model', { form: `items[0].qty=1&address.zip=2&tags=${many.join('&tags=')}` });
      expect(model).to.eql({ items: [{ qty: 1 }], address: { zip: 2 }, tags: many });
      expect(await server.json('/text', typed('text/plain; charset=utf-8', 'é'))).to.eql([null, 'é']);
      expect(await server.json('/stream', typed('text/plain', 'abc'))).to.eql([null, 'abc']);
      const upload = multipart([
        ['name="a"', '1'],
        ['name="file"; filename="../f.txt"', 'abc', 'Content-Type: text/plain'],
      ]);
      expect(await server.json('/file', upload)).to.eql(['1', 'f.txt', 'abc']);
      const hook = await server.send('/hook', typed(JSON_TYPE, '{ }'));
      if (name === 'koa-body') expect(server.errors[0].message).to.include('includeUnparsed');
      else expect(hook.json).to.eql(['{ }', {}]);
    });
  }

  it('arrive over HTTP/2, which declares no length', async () => {
    const handle = (await serve(Mixed)).app.callback();
    const server = http2.createServer((req, res) => void handle(req, res)).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const client = http2.connect(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
    later(() => (client.destroy(), server.close()));
    const post = async (path: string, { headers, body }: Send) =>
      JSON.parse(await text(client.request({ ':method': 'POST', ':path': path, ...headers }).end(body!)));
    expect(await post('/item', typed(JSON_TYPE, '{"qty":1}'))).to.eql({ qty: 1 });
    expect(
      await post(
        '/file',
        multipart([
          ['name="a"', '1'],
          ['name="file"; filename="f"', 'abc'],
        ]),
      ),
    ).to.eql(['1', 'f', 'abc']);
    expect((await post('/item', typed(JSON_TYPE, ''))).detail).to.equal('Body is required.');
  });

  it('do not hang on a stream that middleware has consumed', async () => {
    const server = await serve(Mixed, {
      before: (app) => app.use(async (ctx, next) => (await buffer(ctx.req), next())),
    });
    for (const path of ['/item', '/stream']) expect((await server.send(path, { json: {} })).status).to.equal(500);
    expect((await server.send('/model', { form: 'a=1' })).status).to.equal(500);
    expect(server.errors.map(({ message }) => message.slice(0, 44))).to.eql(
      Array(3).fill('Earlier middleware consumed the request body'),
    );
  });
});
