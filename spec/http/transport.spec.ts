import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import Koa from 'koa';
import { hasBody, untilBodyIsKnown } from '#internal/http/transport.js';
import { eventually } from '../support/http.js';
import { overEachTransport, overLiveTransports } from '../support/transports.js';

describe('whether a request has a body', () => {
  const telling = (delay: number, stallMillis = 5000) =>
    new Koa().use(async (ctx) => {
      if (delay > 0) await sleep(delay);
      await untilBodyIsKnown(ctx.req, stallMillis);
      ctx.body = { has: hasBody(ctx.req), text: ctx.path === '/read' ? String(await buffer(ctx.req)) : undefined };
    });

  overEachTransport(({ listen }) => {
    for (const delay of [0, 20]) {
      it(`is known, and the body kept, when asked after ${delay} ms`, async () => {
        const client = await listen(telling(delay));
        for (const headers of [{}, { 'transfer-encoding': 'chunked' }] as Record<string, string>[]) {
          expect(await client.json('/', { method: 'POST', headers })).to.eql({ has: false });
          expect(await client.json('/read', { body: 'abc', headers })).to.eql({ has: true, text: 'abc' });
        }
      });
    }
  });

  overLiveTransports(({ listen }) => {
    it('is taken for so when the client stalls', async () => {
      const { received } = await (await listen(telling(0, 30))).open('POST / HTTP/1.1\nTransfer-Encoding: chunked');
      await eventually(() => expect(received.text).to.include('{"has":true}'));
    });
  });
});
