import { once } from 'node:events';
import { expect } from 'chai';
import { RequestBody } from 'koa-argument-resolvers';
import { echo, eventually, serve } from '../../support/http.js';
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
