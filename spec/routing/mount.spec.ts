import Router from '@koa/router';
import Koa from 'koa';
import Router10 from 'koa-router-10';
import { expect } from 'chai';
import { bindController, GetMapping, KoaHandlerAdapter, PathVariable, PutMapping } from 'koa-argument-resolvers';
import { containerOf, listen, named } from '../support/http.js';
import { adapterOf, deny, itWithUseVariables, rest, tagging, Users, WAYS } from './support.js';

describe('a mount', () => {
  itWithUseVariables("mounts under a prefix with variables, behind the router's middleware, and nested", async () => {
    class Tenant {
      @GetMapping() root(@PathVariable() tenant: string) {
        return tenant;
      }
    }
    const router = new Router({ prefix: '/t/:tenant' })
      .use(tagging('guard'))
      .param('id', (_id, ctx, next) => tagging('param')(ctx, next));
    adapterOf([Users, Tenant]).mount(router);
    const outer = new Router().use('/v1', router.routes()).use('/v2', adapterOf(Users).routes());
    const server = await listen(new Koa().use(outer.routes()));
    const answer = await server.send('/v1/t/acme/users/7;v=x');
    expect([answer.json, answer.headers['x-trail']]).to.eql([{ id: 7, v: 'x' }, 'guard, param']);
    expect((await server.send('/v1/t/acme')).text).to.equal('acme');
    expect(await server.json('/v2/users/8')).to.eql({ id: 8 });
  });

  it('gets a controller that is bound after mounting, in its place among the routes', async () => {
    const container = containerOf(Users);
    const router = container
      .get(KoaHandlerAdapter)
      .mount(new Router())
      .get('/' + rest(), (ctx) => void (ctx.body = 'fallback'));
    const server = await listen(new Koa().use(router.routes()));
    bindController(container, named('/users/all'));
    expect((await server.send('/users/all')).text).to.equal('/users/all');
    container.unbind(Users);
    expect((await server.send('/users/1')).text).to.equal('fallback');
  });

  it('refuses an exclusive router', () => {
    expect(() => adapterOf(Users).mount(new Router({ exclusive: true }))).to.throw('exclusive');
  });

  it('runs router.param for each variable of a segment, given before the mount or after', async () => {
    const noting = (value, ctx, next) => tagging(value)(ctx, next);
    const router = new Router().param('ext', (...args) => noting(...args));
    adapterOf(named('/{name}.{ext}', '/o/{order-id}:cancel')).mount(router);
    router.param('name', (name, ctx, next) => (name === 'secret' ? deny(ctx) : noting(name, ctx, next)));
    router.param('order-id', noting);
    const server = await listen(new Koa().use(router.routes()));
    expect((await server.send('/a%20b.txt')).headers['x-trail']).to.equal('a b, txt');
    expect((await server.send('/o/7:cancel')).headers['x-trail']).to.equal('7');
    expect((await server.send('/secre%74.txt')).status).to.equal(403);
  });

  it('takes a prefix with an optional part', async () => {
    class Pages {
      @GetMapping(['/', '/about']) page(@PathVariable() all: Map<string, string>) {
        return all;
      }
    }
    const prefix = rest() === '*rest' ? '{/:lang}' : '/:lang?';
    const server = await listen(new Koa().use(adapterOf(Pages).mount(new Router({ prefix })).routes()));
    expect([await server.json('/de/about'), await server.json('/de')]).to.eql([{ lang: 'de' }, { lang: 'de' }]);
    expect((await server.send('/about')).status).to.equal(200);
  });
});

const PARENTS = {
  'a parent router': () => new Router(),
  'an exclusive parent': () => new Router({ exclusive: true }),
  'a parent that is exclusive by specificity': () => new Router({ exclusive: 'specificity' as any }),
  'a parent of version 10': () => new Router10(),
};

for (const [name, makeParent] of Object.entries(PARENTS)) {
  for (const [way, middlewareOf] of Object.entries(WAYS)) {
    describe(`${way} under ${name}`, () => {
      async function start(controllers) {
        const container = containerOf(controllers);
        const parent = makeParent().param('id', (id, ctx, next) =>
          id === 'secret' ? deny(ctx) : tagging(id)(ctx, next),
        );
        parent.post('/v1/u/:name', (ctx) => void (ctx.body = 'parent'));
        parent.use('/v1', middlewareOf(container.get(KoaHandlerAdapter)));
        const server = await listen(new Koa().use(parent.routes()));
        const text = async (path: string, method = 'GET') => (await server.send(path, { method })).text;
        return { container, server, text };
      }

      it('serves the most specific route, behind its own router.param handlers alone', async () => {
        class Search {
          @PutMapping('/u/search') search() {}
        }
        const { server, text } = await start([named('/u/{id}', '/u/me', '/{*rest}'), Search, Users]);
        for (const [path, route, trail] of [
          ['/u/me', '/u/me'],
          ['/u/7', '/u/{id}', '7'],
          ['/u/search', '/u/{id}', 'search'],
          ['/z', '/{*rest}'],
        ]) {
          const answer = await server.send(`/v1${path}`);
          expect([answer.text, answer.headers['x-trail']]).to.eql([route, trail]);
        }
        expect(await text('/v1/u/7', 'POST')).to.equal('parent');
        expect(await server.json('/v1/users/7;v=a')).to.eql({ id: 7, v: 'a' });
        expect((await server.send('/v1/u/7;v=a')).headers.location).to.equal('/v1/u/7');
      });

      it('follows the container', async () => {
        const First = named('/u/{id}');
        const { container, server, text } = await start(First);
        bindController(container, named('/u/me', '/late/{id}'));
        bindController(container, Users);
        expect([await text('/v1/u/me'), await text('/v1/late/1'), await text('/v1/u/1')]).to.eql([
          '/u/me',
          '/late/{id}',
          '/u/{id}',
        ]);
        expect([await text('/v1/late/secret'), await text('/late/1')]).to.eql(['Forbidden', 'Not Found']);
        expect((await server.send('/v1/late/1', { method: 'PUT' })).status).to.equal(405);
        expect(await server.json('/v1/users/7;v=a')).to.eql({ id: 7, v: 'a' });
        container.unbind(First);
        expect([await text('/v1/u/1'), await text('/v1/u/me')]).to.eql(['Not Found', '/u/me']);
        bindController(container, First);
        expect(await text('/v1/u/1')).to.equal('/u/{id}');
      });
    });
  }
}
