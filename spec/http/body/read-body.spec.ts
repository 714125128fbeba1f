import { expect } from 'chai';
import { PostMapping, RequestBody } from 'koa-argument-resolvers';
import sinon from 'sinon';
import { later, serve } from '../../support/http.js';

describe('a small body', () => {
  const tally = { count: 0 };
  class Counter {
    @PostMapping() add(@RequestBody() amount: number) {
      tally.count += amount;
      return tally;
    }
  }
  beforeEach(() => (tally.count = 0));

  it('is answered before the next handler can change what was returned', async () => {
    const server = await serve(Counter);
    const answers = await Promise.all(Array.from({ length: 20 }, () => server.json('/', { json: 1 })));
    expect(new Set(answers.map(({ count }) => count)).size).to.equal(20);
  });

  it("is read while an application's tests fake the timers", async () => {
    const server = await serve(Counter);
    const clock = sinon.useFakeTimers({ toFake: ['setImmediate', 'setTimeout'] });
    later(() => clock.restore());
    expect(await server.json('/', { json: 2 })).to.eql({ count: 2 });
  });
});
