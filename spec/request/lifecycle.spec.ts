import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import {
  ExceptionHandler,
  GetMapping,
  MultipartFile,
  PostMapping,
  RequestPart,
  WebRequest,
} from 'koa-argument-resolvers';
import { eventually, gate } from '../support/http.js';
import { overEachTransport, overLiveTransports } from '../support/transports.js';

function searchWith(work: (signal: AbortSignal) => unknown) {
  const [started, ended] = [gate(), gate()];
  const handled: unknown[] = [];
  class Search {
    @GetMapping() search(signal: AbortSignal, request: WebRequest) {
      request.afterResponse(() => ended.open(signal.aborted));
      started.open();
      return work(signal);
    }
    @ExceptionHandler(Error) any(error: Error) {
      handled.push(error);
      throw error;
    }
  }
  return { Search, started: started.opened, ended: ended.opened, handled };
}

describe('AbortSignal', () => {
  overEachTransport(({ serve }) => {
    it('stays quiet for a request that is answered, or that fails', async () => {
      for (const work of [() => 'found', () => Promise.reject(new Error('bug'))]) {
        const { Search, ended } = searchWith(work);
        await (await serve(Search)).send('/');
        expect(await ended).to.equal(false);
      }
    });
  });

  overLiveTransports(({ serve }) => {
    const ways = {
      "Node's own functions": (signal) => sleep(60_000, null, { signal }),
      throwIfAborted: (signal) => once(signal, 'abort').then(() => signal.throwIfAborted()),
      'a wrapped reason': (signal) =>
        once(signal, 'abort').then(() => Promise.reject(new Error('query', { cause: signal.reason }))),
      'a late result': (signal) => once(signal, 'abort').then(() => ({ late: true })),
    };
    for (const [name, work] of Object.entries(ways)) {
      it(`fires when the client leaves, with nothing logged for ${name}`, async () => {
        const { Search, started, ended, handled } = searchWith(work);
        const server = await serve(Search);
        const { socket } = await server.open('GET / HTTP/1.1');
        await started;
        socket.destroy();
        expect(await ended).to.equal(true);
        await sleep(5);
        expect([server.errors, handled]).to.eql([[], []]);
      });
    }

    it('has nothing logged for a connection that is reset, or that ends in mid-body', async () => {
      for (const [head, leave] of [
        ['GET / HTTP/1.1', 'resetAndDestroy'],
        ['GET / HTTP/1.1\nContent-Length: 9', 'destroy'],
      ]) {
        const { Search, started, ended } = searchWith((signal) => sleep(60_000, null, { signal }));
        const server = await serve(Search);
        const { socket } = await server.open(head);
        await started;
        socket[leave]();
        expect([await ended, server.errors]).to.eql([true, []]);
      }
    });

    it('has nothing logged for an upload that breaks off before it is resolved', async () => {
      class Photos {
        @PostMapping() add(@RequestPart('photo') _photo: MultipartFile, _signal: AbortSignal) {}
      }
      const [arrived, left] = [gate(), gate()];
      const before = (app) => app.use((_, next) => (arrived.open(), next().finally(left.open)));
      const server = await serve(Photos, { before });
      const head = 'POST / HTTP/1.1\nContent-Type: multipart/form-data; boundary=x\nContent-Length: 900';
      const { socket } = await server.open(head);
      await arrived.opened;
      socket.destroy();
      await left.opened;
      await sleep(5);
      expect(server.errors).to.eql([]);
    });

    it('hides no other error that comes after it', async () => {
      const bug = new TypeError('bug');
      const { Search, started } = searchWith((signal) => once(signal, 'abort').then(() => Promise.reject(bug)));
      const server = await serve(Search);
      const { socket } = await server.open('GET / HTTP/1.1');
      await started;
      socket.destroy();
      await eventually(() => expect(server.errors).to.eql([bug]));
    });

    it('has fired already if the client left during earlier middleware', async () => {
      const { Search, ended } = searchWith((signal) => signal.throwIfAborted());
      const arrived = gate();
      const server = await serve(Search, {
        before: (app) => app.use((ctx, next) => (arrived.open(), once(ctx.res, 'close').then(next))),
      });
      const { socket } = await server.open('GET / HTTP/1.1');
      await arrived.opened;
      socket.destroy();
      expect([await ended, server.errors]).to.eql([true, []]);
    });
  });
});
