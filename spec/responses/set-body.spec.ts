import { expect } from 'chai';
import { returning } from './returning.js';

describe('setting the body', () => {
  it('leaves the returned value itself on ctx.body, for middleware to change or replace', async () => {
    const value = { a: 1 };
    const before = (app) =>
      app.use(async (ctx, next) => {
        await next();
        if (ctx.query.replace) ctx.body = `${ctx.status} ${ctx.type} ${ctx.length}`;
        else ctx.body.same = ctx.body === value;
      });
    const server = await returning((ctx) => (ctx.query.replace ? 'short' : value), { before });
    expect(await server.json('/')).to.eql({ a: 1, same: true });
    expect((await server.send('/?replace=1')).text).to.equal('200 text/plain 5');
  });

  it("leaves the response as Koa's own body setter would", async () => {
    const before = (app) =>
      app.use(async (ctx, next) => {
        await next();
        // Koa 2 keeps a length as text, and Koa 3 as a number.
        const headers = Object.entries(ctx.response.headers).map(String).sort();
        const state = [ctx.status, ctx.message, ctx.type, ctx.length, headers, ctx.body];
        ctx.body = state;
      });
    for (const value of ['é', '', { a: 1 }, [1], 0]) {
      for (const prepare of [() => {}, (ctx) => (ctx.status = 202)]) {
        const ours = await returning((ctx) => (prepare(ctx), value), { before });
        const koas = await returning(
          (ctx) => {
            prepare(ctx);
            if (typeof value === 'string') ctx.vary('Accept');
            ctx.body = value;
          },
          { before },
        );
        expect((await ours.send('/')).json).to.eql((await koas.send('/')).json);
      }
    }
  });
});
