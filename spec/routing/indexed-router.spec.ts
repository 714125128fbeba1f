import Router from '@koa/router';
import Koa from 'koa';
import { expect } from 'chai';
import { UseMiddleware } from 'koa-argument-resolvers';
import { listen, named, serve } from '../support/http.js';
import { adapterOf, tagging, Users, WAYS } from './support.js';

describe('the router of routes()', () => {
  it('can read and change the params, the matched route and the body', async () => {
    @UseMiddleware((ctx: any, next) => ((ctx.params.id = ctx.params.id.replace('me', '42')), next()))
    class Mine extends Users {}
    const before = (app) =>
      app.use(async (ctx, next) => {
        await next();
        ctx.body.route = [
          ctx._matchedRoute,
          ctx.routerPath,
          ctx.params,
          ctx.request.params,
          ctx.captures,
          ctx.matched.length,
          ctx.routeMatched !== false,
          ctx.router instanceof Router,
        ];
      });
    const server = await serve(Mine, { before });
    const route = ['/users/:id', '/users/:id', { id: '42' }, { id: '42' }, ['me'], 1, true, true];
    expect(await server.json('/users/me')).to.eql({ id: 42, route });
    expect(await server.json('/users/me;v=1')).to.eql({ id: 42, v: '1', route });
  });

  it("finds the same on the context after routes() as after the router's own dispatch", async () => {
    const controllers = named('/a', '/a/{x}', '/a/{x}/b/{y}', '/b/{x}', '/b/c', '/d/', '/e/{*rest}', '/');
    const recording = (ctx, next) =>
      next().then(() => {
        const { _matchedRoute, routerPath, routerName, routeMatched, captures, params, request, matched, body } = ctx;
        ctx.body = [
          _matchedRoute,
          routerPath,
          routerName,
          // Older routers set none.
          routeMatched !== false,
          captures,
          params,
          request.params,
          matched.map(({ path }) => path),
          body,
        ];
      });
    const [ours, theirs] = await Promise.all(
      Object.values(WAYS).map((way) => listen(new Koa().use(recording).use(way(adapterOf(controllers)) as any))),
    );
    for (const path of [
      '/',
      '/a',
      '/a/',
      '/a/1',
      '/a//',
      '/a/1/b/2',
      '/a//b/2',
      '/a/1/b',
      '/b/c',
      '/b/d',
      '/d',
      '/d/',
      '/e',
      '/e/1/2',
      '//a',
      '/A',
      '/a/%41?x',
      '/z',
    ]) {
      expect(await ours.json(path), path).to.eql(await theirs.json(path));
    }
  });

  it('runs what the application adds to it', async () => {
    const routes: any = adapterOf(named('/a/{x}')).routes();
    const server = await listen(new Koa().use(routes));
    routes.router.param('x', (_x, ctx, next) => tagging('param')(ctx, next));
    expect((await server.send('/a/1')).headers['x-trail']).to.equal('param');
    routes.router.get('/own', (ctx) => void (ctx.body = 'own'));
    expect((await server.send('/own')).text).to.equal('own');
  });

  it('minds a prefix that it is given later', async () => {
    const routes: any = adapterOf(named('/a')).routes();
    routes.router.prefix('/api');
    const server = await listen(new Koa().use(routes));
    const statuses = await Promise.all(
      ['/api/a', '/a', '/other/a'].map(async (path) => (await server.send(path)).status),
    );
    expect(statuses).to.eql([200, 404, 404]);
  });
});
