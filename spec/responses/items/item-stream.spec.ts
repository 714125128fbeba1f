import { AsyncLocalStorage } from 'node:async_hooks';
import { EventEmitter, on, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { createGzip } from 'node:zlib';
import { expect } from 'chai';
import { GetMapping, HttpSession, ResponseStatusError, WebRequest } from 'koa-argument-resolvers';
import { sessions } from 'koa-argument-resolvers/session';
import sinon from 'sinon';
import { eventually, gate, later } from '../../support/http.js';
import { connectHttp2, overEachTransport, overLiveTransports } from '../../support/transports.js';
import { answering, returning, steady } from '../returning.js';

const EVENTS = 'text/event-stream';

/** Opens `/`, and waits until the text has arrived. */
async function watch(server, text: string, head = 'GET / HTTP/1.1') {
  const opened = await server.open(head);
  await eventually(() => expect(opened.received.text).to.include(text));
  return opened;
}

describe('a stream of items', () => {
  const failure = new Error('midway');

  it('delivers the items before a failure', async () => {
    const server = await returning(async function* () {
      yield* [1, 2];
      throw failure;
    });
    const { received } = await watch(server, '\r\n2\n');
    await eventually(() => expect(server.errors).to.eql([failure]));
    expect(received.text).not.to.include('\r\n0\r\n');

    let text = '';
    const stream = (await connectHttp2(server.app)).request({ ':path': '/' }).on('data', (chunk) => (text += chunk));
    const [error] = await once(stream, 'error');
    expect([text, error.code]).to.eql(['1\n2\n', 'ERR_HTTP2_STREAM_ERROR']);
  });

  overEachTransport(({ serve }) => {
    it('answers a failure at its start as any other', async () => {
      const server = await serve(
        answering(async function* (ctx) {
          if (!ctx.query.id) throw new ResponseStatusError(404, 'No such feed');
          yield 1;
        }, EVENTS),
      );
      expect((await server.send('/')).json).to.include({ status: 404, detail: 'No such feed' });
      expect(server.errors).to.eql([]);
    });

    it('reports a later failure once, and does not pass for whole', async () => {
      const server = await serve(
        answering(async function* () {
          yield 1;
          throw failure;
        }, EVENTS),
      );
      const outcome = await server.send('/').catch((error) => ({ status: error.code }));
      expect(outcome.status).to.be.oneOf(['ECONNRESET', 500]);
      await sleep(10);
      expect(server.errors).to.eql([failure]);
    });

    it('answers HEAD with its headers, and is stopped', async () => {
      const stopped = gate();
      const server = await serve(
        answering(async function* (_ctx, signal) {
          try {
            for (;;) yield await sleep(60_000, 1, { signal });
          } finally {
            stopped.open();
          }
        }, EVENTS),
      );
      const { status, headers } = await server.send('/', { method: 'HEAD' });
      expect([status, headers['content-type']]).to.eql([200, 'text/event-stream; charset=utf-8']);
      await stopped.opened;
      expect(server.errors).to.eql([]);
    });

    it('runs in the context of its request, and leaves the signal alone when it ends by itself', async () => {
      const storage = new AsyncLocalStorage();
      let signal!: AbortSignal;
      const server = await serve(
        answering(async function* (_ctx, given) {
          signal = given;
          for (let count = 0; count < 3; count++) yield storage.getStore();
        }),
        { before: (app) => app.use((_ctx, next) => storage.run(7, next)) },
      );
      expect(await (await fetch(server.url)).text()).to.equal('7\n7\n7\n');
      await sleep(10);
      expect(signal.aborted).to.equal(false);
    });
  });

  overLiveTransports(({ serve }) => {
    it('sends its headers at once, with those of middleware and the session, and each item as it comes', async () => {
      const feed = new EventEmitter();
      class Feed {
        @GetMapping('/', { produces: EVENTS }) feed(session: HttpSession) {
          session.setAttribute('seen', true);
          return on(feed, 'item');
        }
      }
      const compress = async (ctx, next) => {
        await next();
        await sleep(5);
        ctx.set('x-late', 'kept');
        if (ctx.compress !== false) ctx.body = ctx.body.pipe(createGzip());
      };
      const server = await serve(Feed, { before: (app) => app.use(compress).use(sessions(app)) });
      const { socket, received } = await watch(server, '\r\n\r\n');
      expect(received.text).to.include('koa.sess=').and.include('x-late: kept').and.include('no-cache, no-transform');
      feed.emit('item', 1);
      await eventually(() => expect(received.text).to.include('data: [1]\n\n'));
      socket.destroy();
      await eventually(() => expect(feed.listenerCount('item')).to.equal(0));
      expect(server.errors).to.eql([]);
    });

    for (const leave of ['destroy', 'resetAndDestroy']) {
      it(`waits for a client that stalls, and stops quietly at its ${leave}`, async () => {
        let count = 0;
        const stopped = gate();
        const server = await serve(
          answering(async function* () {
            try {
              for (; count < 10_000; count++) yield 'x'.repeat(65_536);
            } finally {
              stopped.open();
            }
          }, EVENTS),
        );
        const { socket } = await server.open('GET / HTTP/1.1');
        socket.pause();
        expect(await steady(() => count)).to.be.below(1000);
        socket[leave]();
        await stopped.opened;
        await sleep(10);
        expect(server.errors).to.eql([]);
      });
    }

    it('is stopped while it waits for an item, before the clean-up of its request', async () => {
      const order: string[] = [];
      class Feed {
        @GetMapping() feed(request: WebRequest) {
          request.afterResponse(() => order.push('clean-up'));
          return this.items(request.signal);
        }
        async *items(signal: AbortSignal) {
          try {
            yield* on(new EventEmitter(), 'item', { signal });
          } finally {
            order.push(await sleep(1, 'finally'));
          }
        }
      }
      const server = await serve(Feed);
      (await watch(server, '200')).socket.destroy();
      await eventually(() => expect(order).to.eql(['finally', 'clean-up']));
      expect(server.errors).to.eql([]);
    });

    it('holds up no clean-up if it ignores the signal, and stops at its next item', async () => {
      const [cleaned, item, stopped] = [gate(), gate(), gate()];
      class Feed {
        @GetMapping() async *feed(request: WebRequest) {
          request.afterResponse(cleaned.open);
          try {
            for (;;) yield await item.opened;
          } finally {
            stopped.open();
          }
        }
      }
      const server = await serve(Feed);
      (await watch(server, '200')).socket.destroy();
      await cleaned.opened;
      item.open(1);
      await stopped.opened;
      expect(server.errors).to.eql([]);
    });

    it('is stopped if the client left before the handler returned', async () => {
      const [feed, entered, returned] = [new EventEmitter(), gate(), gate()];
      const server = await serve(
        answering(async (_ctx, signal) => {
          await new Promise((resolve) => entered.open(signal.addEventListener('abort', resolve)));
          returned.open();
          return on(feed, 'item');
        }),
      );
      const { socket } = await server.open('GET / HTTP/1.1');
      await entered.opened;
      socket.destroy();
      await returned.opened;
      await sleep(10);
      await eventually(() => expect(feed.listenerCount('item')).to.equal(0));
      expect(server.errors).to.eql([]);
    });

    it('reports a failure of its own clean-up', async () => {
      const items = { next: () => new Promise(() => {}), return: () => Promise.reject(failure) };
      const server = await serve(answering(() => ({ [Symbol.asyncIterator]: () => items })));
      (await watch(server, '200')).socket.destroy();
      await eventually(() => expect(server.errors).to.eql([failure]));
    });

    for (const [produces, filler, item] of [
      [EVENTS, ':\n\n', 'data: [1]\n\n'],
      ['application/x-ndjson', ' ', '[1]\n'],
    ]) {
      it(`keeps a silent ${produces} alive`, async () => {
        const feed = new EventEmitter();
        const server = await serve(answering(() => on(feed, 'item'), produces));
        const clock = sinon.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
        later(() => clock.restore());
        const { socket, received } = await watch(server, '\r\n\r\n');
        clock.tick(15_000);
        await eventually(() => expect(received.text).to.include(`\r\n${filler}\r\n`));
        feed.emit('item', 1);
        await eventually(() => expect(received.text).to.include(item));
        socket.destroy();
        await eventually(() => expect(clock.countTimers()).to.equal(0));
      });
    }
  });
});
