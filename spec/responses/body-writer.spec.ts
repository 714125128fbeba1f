import { expect } from 'chai';
import { MessageConverter, PostMapping, ResponseEntity } from 'koa-argument-resolvers';
import { CsvMessageConverter } from '../../examples/payment-desk/csv-converter.js';
import { serve } from '../support/http.js';
import { answering, returning } from './returning.js';

const JSON_TYPE = 'application/json; charset=utf-8';

describe('writing a body', () => {
  it('negotiates with a bound converter, and says what is available', async () => {
    const server = await returning((ctx) => ctx.query.text ?? [{ a: '=1' }], {
      bind: (it) => it.bind(MessageConverter).to(CsvMessageConverter),
    });
    const get = (accept: string, path = '/') => server.send(path, { headers: { accept } });
    expect((await get('*/*')).headers).to.include({ 'content-type': JSON_TYPE, vary: 'Accept' });
    expect((await get('application/json;q=0.1, text/*')).text).to.equal("a\n'=1\n");
    expect((await get('application/json; charset=UTF-8')).status).to.equal(200);
    expect((await get('image/png')).json).to.include({
      status: 406,
      detail: "Header 'Accept' allows none of the available types: application/json, text/csv.",
    });
    expect((await get('application/json, */*', '/?text=t')).text).to.equal('t');
    expect((await get('application/json', '/?text=t')).text).to.equal('"t"');
  });

  const varying: [string, unknown, string[] | undefined, string][] = [
    ['a string', 't', undefined, 'Origin, Accept'],
    ['a string of one type', 't', ['text/html'], 'Origin'],
    ['an object that only JSON can hold', {}, undefined, 'Origin'],
    ['an object of several types', {}, ['application/json', 'application/hal+json'], 'Origin, Accept'],
    ['bytes of several types', Buffer.from('b'), ['image/png', 'image/webp'], 'Origin, Accept'],
    ['bytes of one type', Buffer.from('b'), ['image/png'], 'Origin'],
  ];
  for (const [name, value, produces, vary] of varying) {
    it(`has Vary: ${vary} for ${name}`, async () => {
      const before = (app) => app.use((ctx, next) => Promise.resolve(ctx.vary('Origin')).then(next));
      const server = await serve(
        answering(() => value, produces),
        { before },
      );
      for (const headers of [{}, { accept: 'text/html, */*;q=0.8' }] as Record<string, string>[]) {
        expect((await server.send('/', { headers })).headers.vary).to.equal(vary);
      }
    });
  }

  it('answers what has been done, and an error, with its own status whatever the client accepts', async () => {
    const server = await returning(({ query }) => (query.status ? new ResponseEntity(Number(query.status), [1]) : [1]));
    for (const [method, path, status] of [
      ['POST', '/', 200],
      ['DELETE', '/', 200],
      ['PUT', '/?status=201', 201],
      ['GET', '/?status=202', 202],
      ['GET', '/?status=404', 404],
      ['GET', '/?status=503', 503],
    ] as const) {
      expect(await server.send(path, { method, headers: { accept: 'text/html' } })).to.include({ status, text: '[1]' });
    }
    const refused = await server.send('/', { headers: { accept: 'text/html' } });
    expect([refused.status, refused.headers.vary]).to.eql([406, 'Accept']);
  });

  it('refuses a client that takes only pictures unless the handler is there for changes alone', async () => {
    class Orders {
      @PostMapping() create() {
        return [1];
      }
    }
    const request = { method: 'POST', headers: { accept: 'image/png' } };
    expect(await (await serve(Orders)).json('/', request)).to.eql([1]);
    expect((await (await returning(() => [1])).send('/', request)).status).to.equal(406);
  });

  it("writes an error's body as JSON where it cannot be what the route produces", async () => {
    for (const accept of ['application/pdf', 'text/event-stream']) {
      const server = await serve(answering(() => ResponseEntity.notFound({ id: 7 }), accept));
      const answer = await server.send('/', { headers: { accept } });
      expect([answer.status, answer.json]).to.eql([404, { id: 7 }]);
    }
  });

  it("names the converter that an entity's type lacks, and uses one that is bound", async () => {
    const make = () => ResponseEntity.ok({ a: 1 }).header('content-type', 'application/xml');
    const server = await returning(make);
    expect((await server.send('/')).status).to.equal(500);
    expect(server.errors[0].message).to.include('application/xml').and.include('Bind a MessageConverter');
    server.container.bind(MessageConverter).toConstantValue({ mediaTypes: ['application/xml'], write: () => '<a/>' });
    expect((await server.send('/')).text).to.equal('<a/>');
  });

  it('passes over a type that middleware set for every response', async () => {
    const before = (app) => app.use((ctx, next) => Promise.resolve((ctx.type = 'html')).then(next));
    const server = await returning(() => ResponseEntity.ok({ a: 1 }), { before });
    expect(await server.json('/')).to.eql({ a: 1 });
  });
});
