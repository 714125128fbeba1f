import { once } from 'node:events';
import http, { ServerResponse } from 'node:http';
import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { EarlyHints, GetMapping, RequestParam, ResponseWriter } from 'koa-argument-resolvers';
import { eventually, gate, serve } from '../../support/http.js';
import { overEachTransport, overLiveTransports } from '../../support/transports.js';

describe('a response that the handler takes over', () => {
  const failure = new Error('midway');
  let ended = gate();
  function* endless() {
    try {
      for (;;) yield Buffer.alloc(65536);
    } finally {
      ended.open();
    }
  }
  class Own {
    @GetMapping('/writer') async writer(out: ResponseWriter) {
      out.write('<é');
      await sleep(5);
      out.write('>');
    }
    @GetMapping('/later') later(res: ServerResponse) {
      setTimeout(() => res.end('later'), 5);
    }
    @GetMapping('/piped') piped(out: Writable) {
      return Readable.from(['a', 'b']).pipe(out);
    }
    @GetMapping('/unused') unused(res: ServerResponse) {
      res.setHeader('x-own', '1');
      return { a: 1 };
    }
    @GetMapping('/refused') refused(_out: Writable, @RequestParam() _n: number) {}
    @GetMapping('/early') early(_out: Writable) {
      throw failure;
    }
    @GetMapping('/midway') async midway(out: Writable) {
      out.write('half');
      await sleep(5);
      throw failure;
    }
    @GetMapping('/broken-source') brokenSource(out: Writable) {
      new Readable({
        read() {
          this.destroy(failure);
        },
      }).pipe(out);
    }
    @GetMapping('/after-end') afterEnd(res: ServerResponse) {
      res.end('done');
      res.write('more');
    }
    @GetMapping('/endless') endless(out: Writable) {
      return pipeline(endless(), out);
    }
    @GetMapping('/endless-pipe') endlessPipe(res: ServerResponse) {
      Readable.from(endless()).pipe(res);
    }
    @GetMapping('/endless-loop') async endlessLoop(out: Writable) {
      for (const chunk of endless()) if (!out.write(chunk)) await once(out, 'drain');
    }
    @GetMapping('/endless-ticks') async endlessTicks(res: ServerResponse, signal: AbortSignal) {
      for (const _ of endless()) await sleep(2, res.write('tick'), { signal });
    }
    @GetMapping('/large') async large(out: Writable) {
      for (let count = 0; count < 8; count++) if (!out.write(Buffer.alloc(65536))) await once(out, 'drain');
    }
    @GetMapping('/two-writes') twoWrites(res: ServerResponse) {
      res.write('a');
      res.end('b');
    }
    @GetMapping('/csv', { produces: 'text/csv' }) csv(out: Writable) {
      out.write('a');
    }
    @GetMapping('/table', { produces: ['text/csv', 'text/html;charset=iso-8859-1'] }) table(out: ResponseWriter) {
      out.write('é');
    }
    @GetMapping('/hints') hints(hints: EarlyHints) {
      hints.preload('/a b.css', 'style');
      return 'page';
    }
  }
  const finished: string[] = [];
  const before = (app) =>
    app.use(async (ctx, next) => {
      ctx.set('x-earlier', 'kept');
      await next().finally(() => finished.push(ctx.path));
    });

  const ENDLESS = ['/endless', '/endless-pipe', '/endless-loop', '/endless-ticks'];
  beforeEach(() => {
    ended = gate();
    finished.length = 0;
  });

  overEachTransport(({ serve, name }) => {
    it('keeps earlier headers, and ends when it should', async () => {
      const server = await serve(Own, { before });
      const written = await server.send('/writer');
      expect([written.status, written.text]).to.eql([200, '<é>']);
      expect(written.headers).to.include({ 'x-earlier': 'kept', 'content-type': 'text/plain; charset=utf-8' });
      expect(await server.send('/later')).to.include({ status: 200, text: 'later' });
      expect((await server.send('/piped')).text).to.equal('ab');
      expect((await server.send('/large')).bytes).to.have.length(8 * 65536);
      expect(await server.json('/unused')).to.eql({ a: 1 });
      expect((await server.send('/refused')).faults).to.eql(['parameter _n missing']);
      expect(server.errors).to.eql([]);
    });

    it('reports an error, and cuts off a response that had begun', async () => {
      const server = await serve(Own, { before });
      expect((await server.send('/early')).status).to.equal(500);
      expect((await server.send('/broken-source')).status).to.equal(500);
      const outcome = await server.send('/midway').catch((error) => ({ status: error.code }));
      expect(outcome.status).to.equal(name === 'serverless' ? 500 : 'ECONNRESET');
      expect(server.errors).to.eql([failure, failure, failure]);
    });

    it('has the type that the route produces', async () => {
      const server = await serve(Own);
      expect((await server.send('/csv')).headers['content-type']).to.equal('text/csv; charset=utf-8');
      const { headers, text } = await server.send('/table', { headers: { accept: 'text/html' } });
      expect([headers['content-type'], headers.vary, text]).to.eql(['text/html;charset=utf-8', 'Accept', 'é']);
    });

    for (const path of [...ENDLESS, '/writer', '/two-writes']) {
      it(`answers HEAD on ${path} with headers, and stops the handler quietly`, async () => {
        const server = await serve(Own, { before });
        const { status, headers } = await server.send(path, { method: 'HEAD' });
        expect([status, headers['x-earlier']]).to.eql([200, 'kept']);
        if (ENDLESS.includes(path)) await ended.opened;
        await eventually(() => expect(finished).to.include(path));
        expect(server.errors).to.eql([]);
      });
    }
  });

  overLiveTransports(({ serve }) => {
    for (const path of ENDLESS) {
      it(`lets go of ${path} quietly when the client leaves`, async () => {
        const server = await serve(Own, { before });
        const { socket } = await server.open(`GET ${path} HTTP/1.1`);
        await once(socket, 'data');
        socket.destroy();
        await ended.opened;
        await eventually(() => expect(finished).to.include(path));
        expect(server.errors).to.eql([]);
      });
    }
  });

  it('survives a write after the end', async () => {
    expect((await (await serve(Own)).send('/after-end')).text).to.equal('done');
  });

  it('sends early hints', async () => {
    const request = http.get(`${(await serve(Own)).url}/hints`, { agent: false }, (response) => response.resume());
    const [{ statusCode, headers }] = await once(request, 'information');
    expect([statusCode, headers.link]).to.eql([103, '</a%20b.css>; rel=preload; as=style']);
    await once(request, 'close');
  });
});
