import { once } from 'node:events';
import http, { ServerResponse } from 'node:http';
import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { EarlyHints, GetMapping, RequestParam, ResponseWriter } from 'koa-argument-resolvers';
import { eventually, gate, serve } from '../../support/http.js';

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

  it('keeps earlier headers, and ends when it should', async () => {
    const server = await serve(Own, { before });
    const written = await server.send('/writer');
    expect([written.status, written.text]).to.eql([200, '<é>']);
    expect(written.headers).to.include({ 'x-earlier': 'kept', 'content-type': 'text/plain; charset=utf-8' });
    expect(await server.send('/later')).to.include({ status: 200, text: 'later' });
    expect((await server.send('/piped')).text).to.equal('ab');
    expect(await server.json('/unused')).to.eql({ a: 1 });
    expect((await server.send('/refused')).faults).to.eql(['parameter _n missing']);
    expect(server.errors).to.eql([]);
  });

  it('reports an error, and cuts off a response that had begun', async () => {
    const server = await serve(Own, { before });
    expect((await server.send('/early')).status).to.equal(500);
    expect((await server.send('/broken-source')).status).to.equal(500);
    expect(await server.send('/midway').catch((error) => error.code)).to.equal('ECONNRESET');
    expect(server.errors).to.eql([failure, failure, failure]);
    expect((await server.send('/after-end')).text).to.equal('done');
  });

  for (const path of ['/endless', '/endless-pipe']) {
    it(`lets go of ${path} when the client leaves`, async () => {
      ended = gate();
      const { socket } = await (await serve(Own, { before })).open(`GET ${path} HTTP/1.1`);
      await once(socket, 'data');
      socket.destroy();
      await ended.opened;
      await eventually(() => expect(finished).to.include(path));
    });
  }

  it('sends early hints', async () => {
    const request = http.get(`${(await serve(Own)).url}/hints`, { agent: false }, (response) => response.resume());
    const [{ statusCode, headers }] = await once(request, 'information');
    expect([statusCode, headers.link]).to.eql([103, '</a%20b.css>; rel=preload; as=style']);
    await once(request, 'close');
  });
});
