import { once } from 'node:events';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { PostMapping, RequestBody } from 'koa-argument-resolvers';
import { echo, eventually, gate, type Send, serve } from '../../support/http.js';

const MIB = 1024 * 1024;

describe('limits', () => {
  it('keep a connection usable after a body was refused or left unread', async () => {
    const server = await serve(echo(RequestBody({ type: String, required: false })));
    const { socket, received } = await server.open(`POST / HTTP/1.1\nContent-Length: ${3 * MIB}`);
    socket.write(Buffer.alloc(3 * MIB));
    socket.write('GET / HTTP/1.1\r\nHost: test\r\n\r\n');
    await eventually(() => expect(received.text).to.match(/^HTTP\/1.1 413.*HTTP\/1.1 200/s));
  });

  describe('on a body stream', () => {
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

    it('hold the client back while the handler does not read, which is no stall', async () => {
      release = gate();
      const { socket, received } = await (
        await serve(Streams, { limits: { stallMillis: 200 } })
      ).open(`POST /slow HTTP/1.1\nContent-Length: ${64 * MIB}`);
      socket.write(Buffer.alloc(64 * MIB));
      await sleep(500);
      expect(socket.writableLength).to.be.above(0);
      release.open();
      await eventually(() => expect(received.text).to.match(new RegExp(`^HTTP/1.1 200.*${64 * MIB}$`, 's')));
    });

    it('answer even where the handler does not listen for errors', async () => {
      const server = await serve(Streams);
      for (const headers of [{}, { 'transfer-encoding': 'chunked' }] as Send['headers'][]) {
        expect((await server.send('/deaf', { body: Buffer.alloc(MIB), headers })).faults).to.eql([
          'body limit-exceeded',
        ]);
      }
    });

    it('tell the handler of a client that leaves, and a client that it stalled', async () => {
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
