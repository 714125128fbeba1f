import { Readable } from 'node:stream';
import { expect } from 'chai';
import { ResponseEntity } from 'koa-argument-resolvers';
import { returning } from './returning.js';

describe('a response entity', () => {
  it("keeps users' text as text in headers", async () => {
    const server = await returning((ctx) => ResponseEntity.created(`/a/${ctx.query.v}`).header('X-Name', ctx.query.v));
    const { headers } = await server.send(`/?v=${encodeURIComponent('渠\r\nX-Evil: 1')}`);
    expect(headers)
      .to.include({ location: '/a/%E6%B8%A0%0D%0AX-Evil:%201', 'x-name': '%E6%B8%A0%0D%0AX-Evil: 1' })
      .and.not.have.property('x-evil');
  });

  it('adds to the Vary that middleware has set', async () => {
    const before = (app) => app.use((ctx, next) => Promise.resolve(ctx.set('Vary', 'Origin')).then(next));
    for (const [vary, merged] of [
      ['Cookie', 'Origin, Cookie'],
      ['origin, Cookie', 'Origin, Cookie'],
      [['Cookie', 'X-A'], 'Origin, Cookie, X-A'],
      ['', 'Origin'],
      ['*', '*'],
    ] as const) {
      const server = await returning(() => ResponseEntity.ok({}).header('vary', vary), { before });
      expect((await server.send('/')).headers.vary).to.equal(merged);
    }
  });

  describe('with validators', () => {
    const [EARLIER, MODIFIED] = ['Tue, 31 Dec 2019 00:00:00 GMT', 'Wed, 01 Jan 2020 00:00:00 GMT'];
    const both = { ETag: '"a,1"', 'Last-Modified': MODIFIED };
    const grid: [Record<string, string>, Record<string, string>, number][] = [
      [both, {}, 200],
      [both, { 'if-none-match': '"a,1"' }, 304],
      [both, { 'if-none-match': '"b", W/"a,1"', 'cache-control': 'no-cache' }, 304],
      [both, { 'if-none-match': '*' }, 304],
      [both, { 'if-none-match': '"a"', 'if-modified-since': MODIFIED }, 200],
      [both, { 'if-none-match': '"a,1"', 'if-modified-since': EARLIER }, 304],
      [both, { 'if-modified-since': MODIFIED }, 304],
      [both, { 'if-modified-since': 'Wed Jan  1 00:00:00 2020' }, 304],
      [both, { 'if-modified-since': EARLIER }, 200],
      [both, { 'if-modified-since': 'soon 3000' }, 200],
      [{ etag: 'v1' }, { 'if-none-match': 'v1' }, 304],
      [{ etag: 'W/"v1"' }, { 'if-none-match': '"v1"' }, 304],
      [{ etag: '"v1"' }, { 'if-modified-since': MODIFIED }, 200],
      [{}, { 'if-none-match': '*' }, 200],
    ];
    for (const [own, headers, status] of grid) {
      it(`answers ${JSON.stringify(headers)} with ${status} given ${Object.values(own).join(' and ')}`, async () => {
        const answer = await (await returning(() => new ResponseEntity(200, 'text', own))).send('/', { headers });
        expect([answer.status, answer.text, answer.headers.vary]).to.eql([
          status,
          status === 200 ? 'text' : '',
          'Accept',
        ]);
      });
    }

    it('earns a 304 only for a 200 to GET or HEAD, whatever its body', async () => {
      const headers = { 'if-none-match': both.ETag };
      const stream = Readable.from(['unread']);
      for (const body of [{ a: 1 }, 0, undefined, stream]) {
        const server = await returning(() => new ResponseEntity(200, body, both));
        for (const method of ['GET', 'HEAD']) {
          const answer = await server.send('/', { method, headers });
          expect([answer.status, answer.headers.etag, answer.headers['content-type']]).to.eql([
            304,
            both.ETag,
            undefined,
          ]);
        }
      }
      expect(stream.destroyed).to.equal(true);
      const server = await returning((ctx) => new ResponseEntity(ctx.method === 'GET' ? 404 : 200, [1], both));
      expect((await server.send('/', { headers })).status).to.equal(404);
      expect((await server.send('/', { method: 'PUT', headers })).status).to.equal(200);
    });
  });
});
