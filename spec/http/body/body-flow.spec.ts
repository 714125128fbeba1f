import { once } from 'node:events';
import { constants } from 'node:http2';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import {
  PostMapping,
  Typed,
  ModelAttribute,
  MultipartRequest,
  RequestParam,
  RequestReader,
  RequestBody,
} from 'koa-argument-resolvers';
import sinon from 'sinon';
import { eventually, later, gate, type Send, serve } from '../../support/http.js';
import { connectHttp2, overEachTransport, overLiveTransports } from '../../support/transports.js';
import { Person } from '../../conformance/models.js';

const MIB = 1024 * 1024;

describe('a body stream', () => {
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

  overEachTransport(({ serve }) => {
    it('past its limit is answered even where the handler does not listen for errors', async () => {
      const server = await serve(Streams);
      for (const headers of [{}, { 'transfer-encoding': 'chunked' }] as Send['headers'][]) {
        expect((await server.send('/deaf', { body: Buffer.alloc(MIB), headers })).faults).to.eql([
          'body limit-exceeded',
        ]);
      }
    });
  });

  overLiveTransports(({ serve }) => {
    it('holds the client back while the handler does not read, which is no stall', async () => {
      release = gate();
      let request: Readable | undefined;
      const before = (app) => app.use((ctx, next) => ((request = ctx.req), next()));
      const { socket, received } = await (
        await serve(Streams, { before })
      ).open(`POST /slow HTTP/1.1\nContent-Length: ${24 * MIB}`);
      const clock = sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
      later(() => clock.restore());
      socket.write(Buffer.alloc(24 * MIB));
      await eventually(() => expect(request?.isPaused()).to.equal(true));
      await sleep(100);
      clock.tick(100_000);
      expect(socket.writableLength).to.be.above(0);
      release.open();
      await eventually(() => expect(received.text).to.match(new RegExp(`^HTTP/1.1 200.*${24 * MIB}$`, 's')));
    });

    it('tells the handler of a client that leaves, and a client that it stalled', async () => {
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

describe('a body that its client gives up on', () => {
  const FORM = 'application/x-www-form-urlencoded';
  let ran: unknown[] = [];
  class Forms {
    @PostMapping('/param') param(@RequestParam({ defaultValue: 'none' }) name: string) {
      ran.push(name);
    }
    @PostMapping('/model') model(@ModelAttribute() person: Person) {
      ran.push(person);
    }
    @PostMapping('/optional') optional(@RequestBody({ required: false }) text: string) {
      ran.push(text);
    }
    @PostMapping('/parts') parts(parts: MultipartRequest) {
      ran.push(parts);
    }
  }

  /** Middleware that waits until it is let go, and gives the status that the request then gets. */
  function waiting() {
    const [entered, release, status] = [gate(), gate(), gate()];
    const before = (app) =>
      app.use(async (ctx, next) => {
        entered.open(ctx);
        await release.opened;
        await next().catch((error) => (ctx.status = error.status ?? 500));
        status.open(ctx.status);
      });
    return { before, entered: entered.opened as Promise<any>, release: release.open, status: status.opened };
  }

  beforeEach(() => (ran = []));

  overLiveTransports(({ serve }) => {
    const bodies = [
      ['/param', FORM],
      ['/model', FORM],
      ['/optional', 'text/plain'],
      ['/parts', 'multipart/form-data; boundary=b'],
    ];
    const framings = { 'Content-Length: 99': 'name=a', 'Transfer-Encoding: chunked': '6\r\nname=a\r\n' };
    for (const [path, type] of bodies) {
      for (const [framing, start] of Object.entries(framings)) {
        it(`never reaches ${path} with ${framing}, while middleware waits`, async () => {
          const { before, entered, release, status } = waiting();
          const { socket } = await (
            await serve(Forms, { before })
          ).open(`POST ${path} HTTP/1.1\nContent-Type: ${type}\n${framing}`);
          socket.write(start);
          const { req } = await entered;
          socket.destroy();
          await new Promise((resolve) => req.once('close', resolve));
          await sleep(1);
          release();
          expect([await status, ran]).to.eql([400, []]);
        });
      }
    }

    for (const Stream of [Readable, RequestReader]) {
      it(`fails a ${Stream.name} that is first read afterwards, at once`, async () => {
        const [started, failed] = [gate(), gate()];
        class Late {
          @PostMapping() async read(@Typed(Stream) body: Readable, signal: AbortSignal) {
            started.open();
            await once(signal, 'abort');
            await sleep(5);
            await body.toArray().catch(failed.open);
          }
        }
        const { socket } = await (await serve(Late)).open('POST / HTTP/1.1\nContent-Length: 99');
        socket.write('some');
        await started.opened;
        socket.destroy();
        expect(await failed.opened).to.include({ message: 'Body ended early.' });
      });
    }
  });

  for (const headers of [{}, { 'content-length': 99 }]) {
    it(`is refused when an HTTP/2 stream ${'content-length' in headers ? 'with' : 'without'} a length is closed while middleware waits`, async () => {
      const { before, entered, release, status } = waiting();
      const session = await connectHttp2((await serve(Forms, { before })).app);
      const stream = session.request({ ':method': 'POST', ':path': '/param', 'content-type': FORM, ...headers });
      stream.on('error', () => {}).write('name=cut');
      const { req } = await entered;
      stream.close(constants.NGHTTP2_CANCEL);
      await once(req, 'close');
      release();
      expect([await status, ran]).to.eql([400, []]);
    });
  }

  for (const error of [undefined, new Error('lost')]) {
    it(`is not taken for whole when an HTTP/2 stream is reset with ${error ? 'an' : 'no'} error`, async () => {
      const { before, entered, release, status } = waiting();
      const session = await connectHttp2((await serve(Forms, { before })).app);
      const stream = session
        .request({ ':method': 'POST', ':path': '/param', 'content-type': FORM })
        .on('error', () => {});
      stream.write('name=cut');
      release();
      const { req } = await entered;
      await eventually(() => expect(req.readableDidRead).to.equal(true));
      stream.destroy(error);
      expect([await status, ran]).to.eql([400, []]);
    });
  }
});

describe('a POST with no body', () => {
  class Optional {
    @PostMapping('/', { consumes: 'application/json' }) post(@RequestBody({ required: false }) person: Person) {
      return { isAbsent: person === undefined };
    }
  }

  overEachTransport(({ serve }) => {
    it('reaches a handler with `consumes` and an optional body', async () => {
      const server = await serve(Optional);
      for (const headers of [{}, { 'transfer-encoding': 'chunked' }] as Send['headers'][]) {
        expect(await server.json('/', { method: 'POST', headers })).to.eql({ isAbsent: true });
        expect((await server.send('/', { body: '{}', headers })).status).to.equal(415);
      }
    });
  });
});
