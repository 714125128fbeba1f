import Router from '@koa/router';
import Koa from 'koa';
import mount from 'koa-mount';
import { expect } from 'chai';
import { GetMapping, Int, MatrixVariable, ModelAttribute, PathVariable, RequestMapping } from 'koa-argument-resolvers';
import { listen, named, serve } from '../support/http.js';
import { adapterOf, deny, follow, itWithUseVariables, rest, tagging, Users } from './support.js';

class Plain {
  @RequestMapping(['/admin/users', '/docs/{id}', '/{*rest}']) any(@PathVariable() all: Map<string, string>) {
    return all;
  }
}

class Matrix {
  @GetMapping(['/admin/users', '/docs/{id}', '/docs/{id}/pages/all', '/f/{name}.{ext}', '/tree/{*rest}'])
  any(@PathVariable() all: Map<string, string>, @MatrixVariable() matrix: Map<string, string>) {
    return { ...Object.fromEntries(all), ...Object.fromEntries(matrix) };
  }
}

describe('a path with ; to a handler that takes no matrix variable', () => {
  it('is redirected with its prefix and query, whatever the method', async () => {
    const adapter = adapterOf(Plain);
    const own = new Router().get('/own/:id', adapter.handler(Plain, 'any'));
    const app = new Koa().use(own.routes()).use(adapter.mount(new Router({ prefix: '/t/:tenant' })).routes());
    const server = await listen(app.use(mount('/api', adapter.routes())));
    for (const [path, location] of [
      ['/api/admin;x/users;y=1?q=a;b&r=%2F', '/api/admin/users?q=a;b&r=%2F'],
      ['/t;x/a;y/docs/a%3Bb;z', '/t/a/docs/a%3Bb'],
      ['/own/1;jsessionid=2', '/own/1'],
    ]) {
      const { status, headers, text } = await server.send(path);
      expect([status, headers.location, text]).to.eql([308, location, '']);
    }
    expect((await follow(server, '/api/docs/1;x', { json: {} })).json).to.eql({ id: '1' });
  });

  it('is never redirected to another host', async () => {
    const server = await serve(Plain);
    const expected = {
      '//evil.test;x': '//evil.test',
      '/;x/evil.test': '//evil.test',
      '/;x/;y/evil.test': '///evil.test',
      '/\\evil.test;x': '/%5Cevil.test',
      '/;x/\\evil.test#f': '//%5Cevil.test',
      '/..;x//evil.test': '//evil.test',
      'http://evil.test/a;x': '/a',
      'http://evil.test//evil.test;x': '//evil.test',
    };
    for (const [target, path] of Object.entries(expected)) {
      const { location } = (await server.send(target)).headers;
      expect(location, target).to.match(/^\/[^/\\]/);
      expect(new URL(location!, 'http://ours.test').href, target).to.equal(`http://ours.test${path}`);
    }
  });

  it('is refused where rewriting has put the ; there', async () => {
    const before = (app) =>
      app.use((ctx, next) => ((ctx.path = decodeURIComponent(ctx.path)), next())).use(mount('/admin', deny));
    expect((await (await serve(Plain, { before })).send('/admin%3Bx/users')).faults).to.eql(['path malformed']);
  });

  it("is left to the application's own routes", async () => {
    const adapter = adapterOf(Plain);
    const router = new Router()
      .get('/own/:id', (ctx) => void (ctx.body = ctx.params.id))
      .get('/a;b/:id', adapter.handler(Plain, 'any'));
    const server = await listen(new Koa().use(adapter.mount(router).routes()));
    expect([(await server.send('/own/a;b')).text, await server.json('/a;b/1')]).to.eql(['a;b', { id: '1' }]);
  });
});

for (const Controller of [Plain, Matrix]) {
  describe(`guards before a ${Controller.name.toLowerCase()} handler`, () => {
    const guarded = (router) => listen(new Koa().use(adapterOf(Controller).mount(router).routes()));

    it('deny from koa-mount and from an earlier router', async () => {
      for (const guard of [mount('/admin', deny), new Router().all('/admin/' + rest(), deny).routes()]) {
        const server = await serve(Controller, { before: (app) => app.use(guard as any) });
        expect((await follow(server, '/admin;x/users')).status).to.equal(403);
      }
    });

    itWithUseVariables('deny by a variable', async () => {
      const server = await guarded(
        new Router().use('/docs/:id', (ctx, next) =>
          ['secret', '5% off'].includes(ctx.params.id) ? deny(ctx) : next(),
        ),
      );
      for (const id of ['secret;x', 'secre%74;x=1', '5%%20off'])
        expect((await follow(server, `/docs/${id}`)).status, id).to.equal(403);
    });

    it('deny in their order', async () => {
      const mark = (ctx, next) => ((ctx.state.isAdmin = true), next());
      const server = await guarded(
        new Router().use('/admin/users', mark).use((ctx, next) => (ctx.state.isAdmin ? deny(ctx) : next())),
      );
      for (const path of ['/admin;x/users', '/admin/users;x'])
        expect((await follow(server, path)).status, path).to.equal(403);
    });
  });
}

describe('a handler that takes matrix variables', () => {
  it('gets them from variable segments and the last one, and is redirected for the others', async () => {
    const server = await serve(Matrix);
    expect(await server.json('/docs/1;a=2/pages/all;b=3')).to.eql({ id: '1', a: '2', b: '3' });
    expect(await server.json('/f/a.txt;b=c.d')).to.eql({ name: 'a', ext: 'txt', b: 'c.d' });
    expect(await server.json('/tree/x;a=1/y;b=2/z')).to.eql({ rest: 'x/y/z', a: '1', b: '2' });
    expect((await server.send('/docs;x/1;a=2/pages;y/all;b=3?q')).headers.location).to.equal(
      '/docs/1;a=2/pages/all;b=3?q',
    );
  });

  it('may be one whose model attribute takes them', async () => {
    class Modelled extends named('/{id}') {
      @ModelAttribute('v') v(@MatrixVariable('v', { type: Int }) v: number) {
        return v;
      }
    }
    expect((await (await serve(Modelled)).send('/1;v=x')).faults).to.eql(['matrix v invalid']);
  });

  for (const isNested of [false, true]) {
    itWithUseVariables(
      `has the guards of its ${isNested ? 'nested ' : ''}router run once, in order, on the plain path`,
      async () => {
        const seeing = (name: string) => (ctx, next) => tagging(`${name} ${ctx.path} ${ctx.params.id}`)(ctx, next);
        const router = new Router()
          .use('/docs/:id/pages/all', seeing('whole'))
          .use(seeing('any'))
          .param('id', (_id, _ctx, next) => next());
        adapterOf(Matrix).mount(router);
        const outer = isNested ? new Router().use(tagging('parent')).use(router.routes()) : router;
        const after = (ctx, next) => next().then(() => ctx.set('x-url', ctx.url));
        const server = await listen(new Koa().use(after).use(outer.routes()));
        const { json, headers } = await server.send('/docs/1;a=2/pages/all;b=3');
        expect([json, headers['x-url']]).to.eql([{ id: '1', a: '2', b: '3' }, '/docs/1;a=2/pages/all;b=3']);
        expect(headers['x-trail']).to.equal(
          `${isNested ? 'parent, ' : ''}whole /docs/1/pages/all 1, any /docs/1/pages/all 1`,
        );
      },
    );
  }

  itWithUseVariables("is not reached past a parent's guard, or one on the application's own route", async () => {
    const adapter = adapterOf(Matrix);
    const guard = (ctx, next) => (ctx.params.id === 'secret' ? deny(ctx) : next());
    const router = new Router()
      .param('key', (key, ctx, next) => (key === 'secret' ? deny(ctx) : next()))
      .get('/inline/:id', guard, adapter.handler(Matrix, 'any'))
      .get('/param/:key', adapter.handler(Matrix, 'any'))
      .use('/docs/:id', guard)
      .use(adapter.routes());
    const server = await listen(new Koa().use(router.routes()));
    for (const start of ['/inline', '/param', '/docs']) {
      expect((await server.send(`${start}/secret;a=1`)).status, start).to.equal(403);
      expect(await server.json(`${start}/open;a=1`), start).to.include({ a: '1' });
    }
  });

  it("does not let a matrix variable slip past the router's guards", async () => {
    for (const guard of [
      (it) => it.use('/api/users', deny),
      (it) => it.all('/api/users/' + rest(), deny),
      (it) => it.use('/api', deny),
    ]) {
      const router = new Router();
      guard(router);
      router.use('/api', adapterOf(Users).mount(new Router()).routes());
      const server = await listen(new Koa().use(router.routes()));
      for (const path of ['/api/users/1', '/api/users;x/1', '/api;x=1/users/1'])
        expect((await server.send(path)).status, path).to.equal(403);
    }
  });

  it('routes one handler itself', async () => {
    const adapter = adapterOf([]);
    const router = new Router()
      .get('/u/:id', tagging('auth'), adapter.handler(Users, 'show'))
      .get('/wrong/:key', adapter.handler(Users, 'show'));
    const server = await listen(new Koa().use(router.routes()));
    expect(await server.json('/u/7;v=a%3Bb')).to.eql({ id: 7, v: 'a;b' });
    expect((await server.send('/u/x')).faults).to.eql(['path id invalid']);
    expect((await server.send('/u/%E9')).faults).to.eql(['path id undecodable']);
    expect((await server.send('/wrong/1')).status).to.equal(500);
    expect(server.errors[0].message).to.include('the route has no variable :id');
    expect(() => adapter.handler(Users, 'nope' as 'show')).to.throw('Users has no method nope');
  });
});

describe('escapes in lower case', () => {
  it('are no way past a guard on a router that minds letter case', async () => {
    const router = new Router({ sensitive: true }).use('/caf%C3%A9', deny);
    const server = await listen(new Koa().use(adapterOf(named('/café/menu')).mount(router).routes()));
    expect((await server.send('/caf%c3%a9/menu')).status).to.equal(403);
  });
});
