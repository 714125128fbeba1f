import { once } from 'node:events';
import { IncomingMessage } from 'node:http';
import { expect } from 'chai';
import { PostMapping, RequestBody } from 'koa-argument-resolvers';
import sinon from 'sinon';
import { echo, eventually, later, serve } from '../../support/http.js';
import { connectHttp2 } from '../../support/transports.js';

const MIB = 1024 * 1024;

describe('the rest of a refused body', () => {
  it('leaves its connection usable', async () => {
    const server = await serve(echo(RequestBody({ type: String, required: false })));
    const { socket, received } = await server.open(`POST / HTTP/1.1\nContent-Length: ${3 * MIB}`);
    socket.write(Buffer.alloc(3 * MIB));
    socket.write('GET / HTTP/1.1\r\nHost: test\r\n\r\n');
    await eventually(() => expect(received.text).to.match(/^HTTP\/1.1 413.*HTTP\/1.1 200/s));
  });

  it('is left alone where the handler has destroyed the request', async () => {
    class First {
      @PostMapping() async first(req: IncomingMessage) {
        for await (const chunk of req) return String(chunk);
        return '';
      }
    }
    const { socket, received } = await (await serve(First)).open('POST / HTTP/1.1\nContent-Length: 99');
    socket.write('some');
    await eventually(() => expect(received.text).to.match(/^HTTP\/1.1 200.*some$/s));
  });

  it('is waited for five seconds at most, after which an HTTP/2 stream is closed without an error', async () => {
    const server = await serve(echo(RequestBody({ type: String })), { limits: { body: 1 } });
    const stream = (await connectHttp2(server.app)).request({ ':method': 'POST' }).resume();
    const clock = sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    later(() => clock.restore());
    stream.write('too long');
    await once(stream, 'end');
    const closed = once(stream, 'close');
    // The answer may arrive before the server has heard that it was sent.
    while (clock.countTimers() === 0) await new Promise(setImmediate);
    clock.tick(5000);
    await closed;
    expect(stream.rstCode).to.equal(0);
  });

  it('is taken from an HTTP/2 client, so that its stream can close', async () => {
    const session = await connectHttp2((await serve(echo(RequestBody({ type: String })))).app);
    const stream = session
      .request({ ':method': 'POST' })
      .end(Buffer.alloc(3 * MIB))
      .resume();
    const [[headers]] = await Promise.all([once(stream, 'response'), once(stream, 'close')]);
    expect(headers[':status']).to.equal(413);
  });
});
