import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import Koa, { type Context } from 'koa';
import { hasClientLeft, whenResponseEnds } from '#internal/http/response-end.js';
import { eventually, gate, listen } from '../support/http.js';
import { overEachTransport, overLiveTransports } from '../support/transports.js';

/** An app that notes, at each response's end, whether the client had left. */
function watching(answer: (ctx: Context) => unknown) {
  const contexts: Context[] = [];
  const ends: boolean[] = [];
  const watch = (ctx: Context) => whenResponseEnds(ctx, () => ends.push(hasClientLeft(ctx)));
  const app = new Koa().use(async (ctx) => {
    contexts.push(ctx);
    watch(ctx);
    await answer(ctx);
  });
  return { app, contexts, ends, watch };
}

describe('the end of a response', () => {
  overEachTransport(({ listen }) => {
    for (const method of ['GET', 'HEAD', 'POST']) {
      it(`is told once for ${method}, not before the answer, and at once afterwards`, async () => {
        const { app, contexts, ends, watch } = watching(async (ctx) => {
          await sleep(5);
          ctx.set('x-ends', String(ends.length));
          ctx.body = 'done';
        });
        const client = await listen(app);
        const answer = await client.send('/', { method, ...(method === 'POST' && { body: 'unread' }) });
        expect(answer.headers['x-ends']).to.equal('0');
        await eventually(() => expect(ends).to.eql([false]));
        watch(contexts[0]);
        expect(ends).to.eql([false, false]);
      });
    }
  });

  it("is told to many for the price of one of Node's listeners", async () => {
    const { app, ends, watch } = watching((ctx) => {
      const before = ctx.res.listenerCount('close');
      for (let count = 0; count < 20; count++) watch(ctx);
      ctx.body = [ctx.res.listenerCount('close') - before];
    });
    expect(await (await listen(app)).json('/')).to.eql([0]);
    await eventually(() => expect(ends).to.have.length(21));
  });

  overLiveTransports(({ listen }) => {
    for (const head of ['GET / HTTP/1.1', 'HEAD / HTTP/1.1', 'POST / HTTP/1.1\nContent-Length: 9']) {
      it(`is told when the client of ${head.split(' ')[0]} leaves, and at once afterwards`, async () => {
        const { app, contexts, ends, watch } = watching(() => gate().opened);
        const { socket } = await (await listen(app)).open(head);
        await eventually(() => expect(contexts).to.have.length(1));
        expect(hasClientLeft(contexts[0])).to.equal(false);
        socket.destroy();
        await eventually(() => expect(ends).to.eql([true]));
        watch(contexts[0]);
        expect(ends).to.eql([true, true]);
      });
    }

    it('does not wait for the rest of a body that was read in part', async () => {
      const { app, ends } = watching(async (ctx) => {
        await new Promise((resolve) => ctx.req.once('data', resolve));
        ctx.body = 'enough';
      });
      const { socket } = await (await listen(app)).open('POST / HTTP/1.1\nContent-Length: 9');
      socket.write('abc');
      await eventually(() => expect(ends).to.eql([false]));
    });
  });

  it('is told for pipelined requests whose turn never comes', async () => {
    const { app, contexts, ends } = watching(() => gate().opened);
    const { socket } = await (await listen(app)).open('GET / HTTP/1.1');
    socket.write('GET / HTTP/1.1\r\nHost: test\r\n\r\n'.repeat(19));
    await eventually(() => expect(contexts).to.have.length(20));
    socket.destroy();
    await eventually(() => expect(ends).to.eql(Array(20).fill(true)));
  });
});
