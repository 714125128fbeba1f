import Router from '@koa/router';
import { expect } from 'chai';
import Koa from 'koa';
import { DeclarationError, GetMapping } from 'koa-argument-resolvers';
import { listen } from '../support/http.js';
import { adapterOf, rest } from './support.js';

class Reports {
  @GetMapping('/', { headers: 'X-Version=2' }) second() {
    return 'second';
  }
  @GetMapping('/', { params: 'csv' }) @GetMapping('/', { params: 'format=csv' }) csv() {
    return 'csv';
  }
  @GetMapping('/', { params: '!' }) unreadable() {}
  first() {
    return 'first';
  }
}

describe('the conditions of a handler that the application routes', () => {
  const handler = (name) => adapterOf([]).handler(Reports, name);
  const version = { headers: { 'x-version': '2' } };

  it("pass a request on to the router's next route", async () => {
    const router = new Router().get('/', handler('second')).get('/', handler('first'));
    const server = await listen(new Koa().use(router.routes()));
    const answers = [await server.send('/', version), await server.send('/')];
    expect(answers.map(({ text }) => text)).to.eql(['second', 'first']);
    for (const { headers } of answers) expect(headers.vary).to.include('X-Version');
  });

  it('refuse it where there is none, with or without a router', async () => {
    const router = new Router().get('/a', handler('second')).all(`/${rest()}`, (ctx) => void (ctx.body = 'any'));
    for (const middleware of [router.routes(), handler('second')]) {
      const server = await listen(new Koa().use(middleware as Koa.Middleware));
      expect(await server.send('/a')).to.deep.include({ status: 400, faults: ['header X-Version unmet-condition'] });
      expect((await server.send('/a', version)).text).to.equal('second');
    }
  });

  it('are those of any one of its mappings', async () => {
    const server = await listen(new Koa().use(handler('csv')));
    const answers = [await server.send('/?csv'), await server.send('/?format=csv'), await server.send('/')];
    expect(answers.map(({ status }) => status)).to.eql([200, 200, 400]);
  });

  it('are read at once', () => {
    expect(() => handler('unreadable')).to.throw(DeclarationError, /Reports.unreadable.*cannot be read/);
  });
});
