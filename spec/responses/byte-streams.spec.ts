import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { createRequire } from 'node:module';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { ResponseEntity } from 'koa-argument-resolvers';
import { eventually, gate, scratchFolder } from '../support/http.js';
import { overEachTransport, overLiveTransports } from '../support/transports.js';
import { answering, returning } from './returning.js';

const require = createRequire(import.meta.url);
const archiver = require('archiver');
const foreign = require('readable-stream');

describe('a returned stream', () => {
  const failure = new Error('midway');
  const endless: Record<string, (stopped: () => void) => unknown> = {
    "Node's": (stopped) =>
      new Readable({
        read() {
          this.push(Buffer.alloc(65_536));
        },
      }).on('close', stopped),
    "readable-stream's": (stopped) =>
      new foreign.Readable({
        read() {
          this.push(Buffer.alloc(65_536));
        },
      }).on('close', stopped),
    'a web': (cancel) => new ReadableStream({ pull: (it) => it.enqueue(Buffer.alloc(65_536)), cancel }),
  };

  overEachTransport(({ serve }) => {
    it('is bytes when it comes from archiver', async () => {
      const archive = () => {
        const tar = archiver('tar', { gzip: true }).append('the content', { name: 'a.txt' });
        void tar.finalize();
        return tar;
      };
      const answer = await (await serve(answering(archive, 'application/gzip'))).send('/');
      expect(answer.headers['content-type']).to.equal('application/gzip');
      expect(gunzipSync(answer.bytes).toString()).to.include('a.txt').and.include('the content');
    });

    it('is bytes when it comes from readable-stream, in an entity too', async () => {
      for (const wrap of [(it) => it, (it) => ResponseEntity.ok(it)]) {
        const answer = await (await serve(answering(() => wrap(foreign.Readable.from(['a', 'b']))))).send('/');
        expect([answer.headers['content-type'], answer.text]).to.eql(['application/octet-stream', 'ab']);
      }
    });

    it('passes on a fetched response without the headers of its own transfer', async () => {
      const headers = { 'Content-Encoding': 'gzip', 'Content-Type': 'text/csv' };
      const origin = await returning(() => new ResponseEntity(202, gzipSync('a,b'), headers));
      const answer = await (await serve(answering(() => fetch(origin.url)))).send('/');
      expect([answer.status, answer.headers['content-type'], answer.text]).to.eql([202, 'text/csv', 'a,b']);
      expect(answer.headers).not.to.have.property('content-encoding');
    });

    it('is a fault that names the cure if it gives objects', async () => {
      const server = await serve(answering(() => Readable.from([{ a: 1 }]), 'application/x-ndjson'));
      expect((await server.send('/')).status).to.equal(500);
      expect(server.errors[0].message).to.include('`yield*` it from an async generator');
    });

    it('is answered with a 500 if it fails before its first byte, even while middleware is waiting', async () => {
      // Not a missing file, which Koa 2 answers with a 404.
      const folder = scratchFolder();
      for (const before of [undefined, (app) => app.use((_ctx, next) => next().then(() => sleep(20)))]) {
        const server = await serve(
          answering(() => createReadStream(folder)),
          { before },
        );
        expect((await server.send('/')).status).to.equal(500);
        await sleep(30);
        expect(server.errors.map((it: any) => it.code)).to.eql(['EISDIR']);
      }
    });

    it('does not pass for whole if it fails later', async () => {
      async function* half() {
        yield 'half';
        await sleep(5);
        throw failure;
      }
      for (const { from } of [Readable, foreign.Readable]) {
        const server = await serve(answering(() => from(half())));
        const outcome = await server.send('/').catch((error) => ({ status: error.code }));
        expect(outcome.status).to.be.oneOf(['ECONNRESET', 500]);
        expect(server.errors).to.eql([failure]);
      }
    });

    for (const [kind, make] of Object.entries(endless)) {
      it(`lets go of ${kind} stream for HEAD`, async () => {
        const stopped = gate();
        const server = await serve(answering(() => make(stopped.open)));
        expect((await server.send('/', { method: 'HEAD' })).status).to.equal(200);
        await stopped.opened;
        expect(server.errors).to.eql([]);
      });
    }
  });

  overLiveTransports(({ serve }) => {
    for (const [kind, make] of Object.entries(endless)) {
      it(`lets go of ${kind} stream quietly when the client leaves`, async () => {
        let isStopped = false;
        const server = await serve(answering(() => make(() => (isStopped = true))));
        const { socket } = await server.open('GET / HTTP/1.1');
        await once(socket, 'data');
        socket.destroy();
        await eventually(() => expect(isStopped).to.equal(true));
        await sleep(10);
        expect(server.errors).to.eql([]);
      });
    }
  });
});
