import { Writable } from 'node:stream';
import { expect } from 'chai';
import {
  Ctx,
  FileResource,
  GetMapping,
  Int,
  MessageConverter,
  Redirect,
  RequestParam,
  ResponseEntity,
  ResponseStatus,
  ResponseStatusError,
  UUID,
} from 'koa-argument-resolvers';
import * as v from 'valibot';
import { z } from 'zod';
import { CsvMessageConverter } from '../../examples/payment-desk/csv-converter.js';
import { ROOT } from '../support/http.js';
import { documentOf, Failure, serveDescribed, statusesOf, Thing } from './support.js';

describe('Responses in the document', () => {
  const ID = '0b7e1f0e-52f1-4f0c-9d55-0d2f1f6d9a11';
  const kinds: [string, unknown, unknown, string][] = [
    ['UUID', UUID, ID, 'text/plain'],
    ['a string enum', { Red: 'red', Blue: 'blue' }, 'red', 'text/plain'],
    ['string literals', ['a', 'b'], 'a', 'text/plain'],
    ['a zod string', z.email(), 'a@example.com', 'text/plain'],
    ['a zod union of strings', z.union([z.literal('a'), z.uuid()]), 'a', 'text/plain'],
    ['a valibot picklist', v.picklist(['a']), 'a', 'text/plain'],
    ['Date', Date, new Date(0), 'application/json'],
    ['a zod date', z.date(), new Date(0), 'application/json'],
    ['URL', URL, new URL('https://example.com/'), 'application/json'],
    ['BigInt', BigInt, 5n, 'application/json'],
    ['Int', Int, 5, 'application/json'],
    ['a list of UUIDs', [UUID], [ID], 'application/json'],
    ['Buffer', Buffer, Buffer.from('a'), 'application/octet-stream'],
  ];
  for (const [name, type, value, mediaType] of kinds) {
    it(`have the media type that ${name} is sent in`, async () => {
      class Kinds {
        @GetMapping('/returns', { returns: type }) returns() {
          return value;
        }
        @GetMapping('/json', { responses: { 200: type as any }, produces: 'application/json' }) json(): any {
          return value;
        }
        @GetMapping('/responses', { responses: { 200: type as any } }) responses(): any {
          return value;
        }
      }
      const { document, call } = await serveDescribed(Kinds);
      for (const path of ['/returns', '/responses']) {
        expect(document.paths[path].get.responses[200].content).to.have.keys(mediaType);
        expect((await call(path)).status).to.equal(200);
      }
      if (type !== Buffer) expect((await call('/json')).status).to.equal(200);
    });
  }

  it('are 204 for a method that returns nothing, unless it can answer in another way', async () => {
    class Voids {
      #count = 0;
      @GetMapping('/plain') plain(): void {}
      @GetMapping('/async') async later() {
        if (this.#count++ > 5) return;
        await Promise.all(
          [1].map(async (it) => {
            return it;
          }),
        );
      }
      @GetMapping('/status') @ResponseStatus(202) accepted() {}
      @GetMapping('/value') value() {
        if (this.#count >= 0) return ResponseEntity.ok();
        throw new Error('return;');
      }
      @GetMapping('/away') away(): Redirect {
        return new Redirect('/plain');
      }
      @GetMapping('/ctx') ctx(@Ctx() ctx) {
        ctx.body = '';
      }
      @GetMapping('/out') out(out: Writable) {
        out.end();
      }
    }
    const { document, call } = await serveDescribed(Voids);
    expect(statusesOf(document)).to.eql(['204', '204', '202', '200', '3XX', '200', '200']);
    for (const path of Object.keys(document.paths)) await call(path);
  });

  it('are what a mapping declares, and an error with no type is a problem', async () => {
    const headers = { 'X-Left': { type: Int, description: 'Calls left.', required: true } };
    class Items {
      @GetMapping('/a', {
        responses: {
          200: { type: [Thing], description: 'All.', headers },
          404: { description: 'None.' },
          '5XX': Failure,
        },
      })
      list(@RequestParam('n', { type: Int }) n: number): any {
        if (n === 0) throw new ResponseStatusError(404, 'No items');
        return n === 1 ? [{ id: 1 }] : new ResponseEntity(503, { reason: 'busy' });
      }
    }
    const { document, call } = await serveDescribed(Items);
    const { responses } = document.paths['/a'].get;
    expect(responses).to.have.keys('200', '400', '404', '5XX');
    expect([responses[200].description, responses[404].description]).to.eql(['All.', 'None.']);
    expect(responses[200].headers).to.eql({
      'X-Left': { description: 'Calls left.', required: true, schema: { type: 'integer' } },
    });
    const answers = await Promise.all(['1', '0', '2', 'x'].map((n) => call(`/a?n=${n}`)));
    expect(answers.map(({ status }) => status)).to.eql([200, 404, 503, 400]);
  });

  it("have one item's schema for a stream", async () => {
    class Streams {
      @GetMapping('/any', { responses: { 200: Thing } }) async *any() {
        yield { id: 1 };
      }
      @GetMapping('/events', { responses: { 200: [Thing] }, produces: 'text/event-stream' }) events() {
        return this.any();
      }
      @GetMapping('/list', { returns: Thing, produces: 'application/json' }) async *list() {
        yield { id: 1 };
      }
    }
    const { document, call } = await serveDescribed(Streams);
    const item = { schema: { $ref: '#/components/schemas/Thing' } };
    expect(Object.values<any>(document.paths).map(({ get }) => get.responses[200].content)).to.eql([
      { 'application/x-ndjson': item, 'text/event-stream': item },
      { 'text/event-stream': item },
      { 'application/json': { schema: { type: 'array', items: item.schema } } },
    ]);
    for (const path of Object.keys(document.paths)) expect((await call(path)).text).to.include('{"id":1}');
  });

  it('include the parts and versions of a file, and the 304 of an ETag', async () => {
    class Files {
      @GetMapping('/recorded') recorded(): FileResource {
        return new FileResource(new URL('LICENSE', ROOT));
      }
      @GetMapping('/declared', { responses: { 200: FileResource }, produces: 'text/plain' }) async declared() {
        return this.recorded();
      }
      @GetMapping('/tagged', { responses: { 200: { type: Thing, headers: { ETag: String } } } }) tagged() {
        return ResponseEntity.ok({ id: 1 }).header('ETag', '"1"');
      }
    }
    const { document, call } = await serveDescribed(Files);
    expect(statusesOf(document)).to.eql(['200,206,304,404,412,416', '200,206,304,404,406,412,416', '200,304']);
    const asked = [
      {},
      { range: 'bytes=0-3' },
      { 'if-none-match': '*' },
      { 'if-match': '"x"' },
      { range: 'bytes=99999-' },
    ];
    for (const path of ['/recorded', '/declared']) {
      const answers = await Promise.all(asked.map((headers: any) => call(path, { headers })));
      expect(answers.map(({ status }) => status)).to.eql([200, 206, 304, 412, 416]);
    }
    expect((await call('/tagged', { headers: { 'if-none-match': '"1"' } })).status).to.equal(304);
  });

  it('leave out a produced type that no converter writes', () => {
    const produces = ['application/json', 'text/csv', 'application/xml'];
    class Formats {
      @GetMapping('/one', { returns: Thing, produces }) one() {}
      @GetMapping('/list', { returns: [Thing], produces }) list() {}
      @GetMapping('/text', { returns: String, produces }) text() {}
    }
    const { paths } = documentOf(Formats, { bind: (it) => it.bind(MessageConverter).to(CsvMessageConverter) });
    const types = Object.values<any>(paths).map(({ get }) => Object.keys(get.responses[200].content));
    expect(types).to.eql([produces.slice(0, 1), produces.slice(0, 2), produces]);
  });
});
