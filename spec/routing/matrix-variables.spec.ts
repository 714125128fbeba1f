import Koa from 'koa';
import compose from 'koa-compose';
import mount from 'koa-mount';
import { expect } from 'chai';
import { GetMapping, MatrixVariable, matrixVariables } from 'koa-argument-resolvers';
import { listen, named } from '../support/http.js';
import { adapterOf, deny, Users } from './support.js';

describe('matrixVariables()', () => {
  class Cars {
    @GetMapping('/cars/{car}/parts/{part}')
    part(
      @MatrixVariable('q', { pathVar: 'car' }) car: string,
      @MatrixVariable('q', { pathVar: 'part' }) part: string,
      @MatrixVariable('site') site: string,
    ) {
      return { car, part, site };
    }
  }
  const start = (...middleware) => listen(new Koa().use(matrixVariables()).use(compose(middleware)));

  it('takes them off every form of the URL, and leaves the query', async () => {
    const server = await start(
      (ctx) =>
        void (ctx.body = [
          ctx.url,
          ctx.req.url,
          ctx.originalUrl,
          ctx.request.originalUrl,
          ctx.URL.pathname + ctx.URL.search,
        ]),
    );
    for (const target of ['/a;x/b%3B;y=1,2?q=;', 'http://a.test/a;x/b%3B?q=;', '/a;x\\b%3B?q=;#'])
      expect(await server.json(target), target).to.eql(Array.from({ length: 5 }, () => '/a/b%3B?q=;'));
  });

  it('keeps those of every segment for the resolvers, under a mount and past a rewrite', async () => {
    const trimming = (ctx, next) => ((ctx.path = ctx.path.replace(/\/$/, '')), next());
    const server = await start(trimming, mount('/api', adapterOf(Cars).routes()));
    for (const path of ['/api;site=de/cars/x;q=1/parts/x;q=2', '/api/cars;site=de/x;q=1/parts/x;q=2/'])
      expect(await server.json(path), path).to.eql({ car: '1', part: '2', site: 'de' });
  });

  it('leaves nothing to redirect, and shows guards anywhere the plain path', async () => {
    const server = await start(mount('/users/1', deny), adapterOf([Users, named('/a/b')]).routes());
    expect((await server.send('/a;x/b;y')).text).to.equal('/a/b');
    expect((await server.send('/users/1;v=a')).status).to.equal(403);
  });

  it('does not make a dot segment of a name', async () => {
    const server = await start((ctx) => void (ctx.body = ctx.path));
    for (const path of ['/a/..;/b', '/a/%2e%2E;x/b', '/.;x'])
      expect((await server.send(path)).faults, path).to.eql(['path malformed']);
  });
});
