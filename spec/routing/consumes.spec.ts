import { once } from 'node:events';
import { expect } from 'chai';
import Koa from 'koa';
import { PatchMapping, PostMapping, RequestBody, RequestMapping } from 'koa-argument-resolvers';
import { connectHttp2, overEachTransport } from '../support/transports.js';
import { adapterOf, eachWay } from './support.js';

eachWay('consumes', (start) => {
  const typed = (type: string, method = 'POST') => ({ method, body: '{}', headers: { 'content-type': type } });

  it('leaves out the types marked with !', async () => {
    class Uploads {
      @PostMapping('/any', { consumes: '!application/pdf' }) any(@RequestBody() _body: Buffer) {
        return 'any';
      }
      @PostMapping('/text', { consumes: ['text/*', '!Text/HTML'] }) text() {
        return 'text';
      }
      @PostMapping('/both', { consumes: '!image/*' }) other() {
        return 'other';
      }
      @PostMapping('/both', { consumes: 'text/*' }) known() {
        return 'known';
      }
      @PostMapping('/both') left() {
        return 'left';
      }
    }
    const server = await start(Uploads);
    for (const [path, type, text] of [
      ['/any', 'image/png', 'any'],
      ['/text', 'text/csv', 'text'],
      ['/both', 'text/csv', 'known'],
      ['/both', 'a/b', 'other'],
      ['/both', 'image/png', 'left'],
    ])
      expect((await server.send(path, typed(type))).text).to.equal(text);
    for (const [path, type, accept] of [
      ['/any', 'Application/PDF; v=2', '*/*, application/pdf;q=0'],
      ['/text', 'text/html', 'text/*, text/html;q=0'],
      ['/text', 'a/b', 'text/*, text/html;q=0'],
    ]) {
      const { status, headers } = await server.send(path, typed(type));
      expect([status, headers.accept]).to.eql([415, accept]);
    }
    expect((await server.send('/any', { method: 'POST' })).faults).to.eql(['body missing']);
  });

  class Patches {
    @RequestMapping('/named', { method: ['PATCH', 'PUT'], consumes: 'application/merge-patch+json' }) named() {}
    @PatchMapping('/read') read(@RequestBody({ type: Object }) _body: object) {}
  }

  it('offers the formats of a PATCH in Accept-Patch', async () => {
    const server = await start(Patches);
    const offered = async (path: string, method: string) =>
      (await server.send(path, typed('image/png', method))).headers['accept-patch'];
    expect(await offered('/named', 'PATCH')).to.equal('application/merge-patch+json');
    expect(await offered('/named', 'OPTIONS')).to.equal('application/merge-patch+json');
    expect(await offered('/read', 'PATCH')).to.include('application/json');
    expect(await offered('/named', 'PUT')).to.equal(undefined);
  });

  it('offers them where Koa answers the 415', async () => {
    const server = await start(Patches, { throwClientErrors: true });
    for (const path of ['/named', '/read'])
      expect((await server.send(path, typed('image/png', 'PATCH'))).headers['accept-patch']).to.include('json');
  });
});

describe('consumes with an optional body', () => {
  class Optional {
    @PostMapping('/', { consumes: 'application/json' })
    post(@RequestBody({ required: false }) body?: string) {
      return { body };
    }
  }

  overEachTransport(({ serve }) => {
    it('takes a POST with no body, and refuses a body with no type', async () => {
      const server = await serve(Optional);
      expect(await server.json('/', { method: 'POST' })).to.eql({});
      expect((await server.send('/', { body: 'x' })).status).to.equal(415);
    });
  });

  it('waits to see whether an HTTP/2 stream of unknown length is empty', async () => {
    const session = await connectHttp2(new Koa().use(adapterOf(Optional).routes()));
    for (const [body, status] of [
      [undefined, 200],
      ['x', 415],
    ] as const) {
      const [headers] = await once(session.request({ ':method': 'POST' }).end(body).resume(), 'response');
      expect(headers[':status']).to.equal(status);
    }
  });
});
