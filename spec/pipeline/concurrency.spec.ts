import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import {
  ArgumentResolver,
  bindResolver,
  createParameterDecorator,
  Field,
  GetMapping,
  Int,
  RequestParam,
  Value,
} from 'koa-argument-resolvers';
import { Channel, ChannelResolver } from '../../examples/channel/channel.js';
import { serve } from '../support/http.js';

describe('concurrent requests', () => {
  it("never see each other's values, with asynchronous resolvers, mutable defaults and a rebind under way", async () => {
    const Slow = createParameterDecorator('Slow');
    class Basket {
      @Field({ type: [Int] }) own: number[] = [];
    }
    class Busy {
      @GetMapping()
      async get(
        @Slow() slow,
        @RequestParam({ type: [Int], defaultValue: '0' }) list,
        @Value('#{shared}', { type: [Int] }) copy,
        basket: Basket,
        @Channel() channel,
        @RequestParam() n: number,
      ) {
        for (const mine of [list, copy, basket.own]) mine.push(n);
        await sleep(n % 5);
        return [slow, list, copy, basket.own, channel.replace('stub ', '')];
      }
    }
    const slow: ArgumentResolver = {
      supportsParameter: (it) => it.hasDecorator(Slow),
      resolveArgument: (_, request) => sleep(Number(request.header('x-chnl')) % 7, request.header('x-chnl')),
    };
    const server = await serve(Busy, {
      bind: (it) => (
        bindResolver(it, ChannelResolver),
        it.bind(ArgumentResolver).toConstantValue(slow),
        it.bind('shared').toConstantValue([0])
      ),
    });
    const worker = async (first: number) => {
      for (let n = first; n < 600; n += 40) {
        if (n % 13 === 0) {
          server.container.rebind(ChannelResolver).toConstantValue({
            supportsParameter: (it) => it.hasDecorator(Channel),
            resolveArgument: (_, request) => `stub ${request.header('x-chnl')}`,
          });
        }
        expect(await server.json(`/?n=${n}`, { headers: { 'x-chnl': String(n) } })).to.eql([
          String(n),
          [0, n],
          [0, n],
          [n],
          String(n),
        ]);
      }
    };
    await Promise.all(Array.from({ length: 40 }, (_, first) => worker(first)));
  });
});
