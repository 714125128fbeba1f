import Router from '@koa/router';
import { expect } from 'chai';
import Koa from 'koa';
import {
  bindController,
  DeleteMapping,
  GetMapping,
  HeadMapping,
  Int,
  KoaHandlerAdapter,
  MatrixVariable,
  OptionsMapping,
  PatchMapping,
  PathVariable,
  PostMapping,
  PutMapping,
  RequestBody,
  RequestMapping,
  RequestParam,
  RestController,
  UseMiddleware,
} from 'koa-argument-resolvers';
import { containerOf, listen, named, serve, type Setup } from '../support/http.js';

const WAYS = {
  routes: (adapter: KoaHandlerAdapter) => adapter.routes(),
  mount: (adapter: KoaHandlerAdapter) => adapter.mount(new Router()).routes(),
};
const tagging = (tag: string) => (ctx, next) => (ctx.append('x-trail', tag), next());

for (const [way, middlewareOf] of Object.entries(WAYS)) {
  describe(`routing through ${way}`, () => {
    async function start(controllers, setup?: Setup) {
      const app = new Koa().use(middlewareOf(containerOf(controllers, setup).get(KoaHandlerAdapter)) as any);
      return listen(app.use((ctx) => void (ctx.body = 'next')));
    }

    it('takes the most specific route, whatever the order declared', async () => {
      const paths = [
        '/{*rest}',
        '/a/*rest',
        '/{x}/{y}',
        '/{x}/b',
        '/a/:y',
        '/a/{n:\\d{2}}',
        '/a/{name}.json',
        '/a/b',
        '/',
        '/a/{x}/{y}',
        '/{x}/c/d',
      ];
      const server = await start(named(...paths));
      const expected = {
        '/a/b': '/a/b',
        '/a/12': '/a/{n:\\d{2}}',
        '/a/123': '/a/:y',
        '/a/x.json': '/a/{name}.json',
        '/z/b': '/{x}/b',
        '/z/z': '/{x}/{y}',
        '/a/c/d': '/{x}/c/d',
        '/a/1/2/3': '/a/*rest',
        '/z': '/{*rest}',
        '/': '/',
      };
      for (const [path, route] of Object.entries(expected))
        expect((await server.send(path)).text, path).to.equal(route);
    });

    it('splits a segment with several variables', async () => {
      class Files {
        @GetMapping([
          '/jar/{name:[a-z-]+}-{version:\\d\\.\\d}{ext:\\.[a-z]+}',
          '/f/:name.:ext',
          '/tree/{*rest}',
          '/o/{order-id}:cancel',
        ])
        all(@PathVariable() all: Map<string, string>) {
          return all;
        }
      }
      const server = await start(Files);
      expect(await server.json('/jar/my-lib-3.0.jar')).to.eql({ name: 'my-lib', version: '3.0', ext: '.jar' });
      expect(await server.json('/f/a%20b.tar.gz;x=1')).to.eql({ name: 'a b.tar', ext: 'gz' });
      expect(await server.json('/tree/a/b%2Fc')).to.eql({ rest: 'a/b/c' });
      expect(await server.json('/o/7:cancel')).to.eql({ 'order-id': '7' });
      expect((await server.send('/f/%E9.txt')).status).to.equal(400);
    });

    it('matches literals that need escaping', async () => {
      const server = await start(named('/渠道/a b', '/c++/(x)!'));
      expect((await server.send('/%e6%b8%a0%E9%81%93/a%20b')).text).to.equal('/渠道/a b');
      expect((await server.send('/c++/(x)!')).text).to.equal('/c++/(x)!');
    });

    it('minds letter case and a trailing slash unless told not to, and passes on what it does not match', async () => {
      const strict = await start(named('/users', '/dir/'));
      for (const path of ['/Users', '/users/', '//users', '/dir', '/other'])
        expect((await strict.send(path)).text).to.equal('next');
      expect((await strict.send('/dir/')).text).to.equal('/dir/');
      const lenient = await start(named('/users', '/dir/'), { ignoreCase: true, ignoreTrailingSlash: true });
      for (const path of ['/Users', '/users/']) expect((await lenient.send(path)).text).to.equal('/users');
      expect((await lenient.send('/dir')).text).to.equal('/dir/');
    });

    it('maps every method, and answers HEAD, OPTIONS and 405 itself', async () => {
      @RestController(['/a', 'b/'])
      class Methods {
        @GetMapping('/{id}') get() {
          return 'GET';
        }
        @PostMapping('/fixed') post() {
          return 'POST';
        }
        @PutMapping('/all') put() {
          return 'PUT';
        }
        @PatchMapping('/all') patch() {
          return 'PATCH';
        }
        @DeleteMapping('/all') delete() {
          return 'DELETE';
        }
        @OptionsMapping('/all') options() {
          return 'OPTIONS';
        }
        @RequestMapping('/all', { method: ['propfind', 'TRACE'] }) rare() {
          return 'rare';
        }
        @RequestMapping('/all') any() {
          return 'any';
        }
        @HeadMapping('/all') head() {
          return 'a longer text';
        }
      }
      const server = await start(Methods);
      for (const method of ['PUT', 'PATCH', 'DELETE', 'OPTIONS'])
        expect((await server.send('/b/all', { method })).text).to.equal(method);
      expect((await server.send('/a/all', { method: 'PROPFIND' })).text).to.equal('rare');
      expect((await server.send('/a/all', { method: 'POST' })).text).to.equal('any');
      expect((await server.send('/a/all', { method: 'HEAD' })).headers['content-length']).to.equal('13');
      expect((await server.send('/a/fixed')).text).to.equal('GET');
      const head = await server.send('/a/1', { method: 'HEAD' });
      expect([head.status, head.text, head.headers['content-length']]).to.eql([200, '', '3']);
      const refused = await server.send('/a/fixed', { method: 'PUT' });
      expect([refused.status, refused.headers.allow, refused.faults]).to.eql([
        405,
        'GET, HEAD, OPTIONS, POST',
        ['method method-not-allowed'],
      ]);
      const options = await server.send('/a/1', { method: 'OPTIONS' });
      expect([options.status, options.headers.allow, options.text]).to.eql([200, 'GET, HEAD, OPTIONS', '']);
    });

    it('chooses by consumes and produces', async () => {
      class Types {
        @PostMapping('/', { consumes: 'text/*' }) text(@RequestBody() _body: string) {
          return 'text';
        }
        @PostMapping('/', { consumes: 'text/csv' }) csv(@RequestBody() _body: string) {
          return 'csv';
        }
        @GetMapping('/', { produces: 'text/html' }) html() {
          return '<p>';
        }
        @GetMapping('/', { produces: 'application/vnd.shop+json' }) json() {
          return { a: 1 };
        }
      }
      const server = await start(Types);
      const post = (type: string) => server.send('/', { body: 'x', headers: { 'content-type': type } });
      expect([(await post('TEXT/CSV; charset=utf-8')).text, (await post('text/plain')).text]).to.eql(['csv', 'text']);
      const refused = await post('image/png');
      expect([refused.status, refused.headers.accept]).to.eql([415, 'text/csv, text/*']);
      expect((await server.send('/', { method: 'POST' })).status).to.equal(415);
      const get = (accept: string) => server.send('/', { headers: { accept } });
      expect((await get('text/html;q=0.5, application/*')).headers).to.include({
        'content-type': 'application/vnd.shop+json; charset=utf-8',
        vary: 'Accept',
      });
      expect((await get('text/html')).headers['content-type']).to.equal('text/html; charset=utf-8');
      expect((await get('image/png')).faults).to.eql(['header Accept not-acceptable']);
    });

    it('runs middleware in order, and inherits handlers, parameters and guards', async () => {
      @RestController('/base')
      @UseMiddleware(tagging('base'))
      class Base {
        @GetMapping('/a')
        @UseMiddleware(tagging('m1'), tagging('m2'))
        @UseMiddleware(tagging('m3'))
        a(@RequestParam() n: number): unknown {
          return n;
        }
        @GetMapping('/b') b() {
          return 'base';
        }
        @GetMapping('/c') c() {
          return 'c';
        }
      }
      @RestController('/sub')
      @UseMiddleware(tagging('sub'))
      class Sub extends Base {
        override a(renamed: number) {
          return renamed * 2;
        }
        @GetMapping('/moved') override b() {
          return 'sub';
        }
      }
      const server = await start([Base, Sub]);
      const answer = await server.send('/sub/a?n=2');
      expect([answer.json, answer.headers['x-trail']]).to.eql([4, 'base, sub, m1, m2, m3']);
      const texts = await Promise.all(
        ['/base/b', '/sub/b', '/sub/moved', '/sub/c'].map(async (path) => (await server.send(path)).text),
      );
      expect(texts).to.eql(['base', 'next', 'sub', 'c']);
    });
  });
}

describe('an existing application', () => {
  @RestController('/users')
  class Users {
    @GetMapping('/{id}')
    show(
      @PathVariable('id', { type: Int }) id: number,
      @MatrixVariable({ required: false, pathVar: 'id' }) v?: string,
    ) {
      return { id, v };
    }
  }
  const adapterOf = (controllers) => containerOf(controllers).get(KoaHandlerAdapter);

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
          ctx.routeMatched,
          ctx.router instanceof Router,
        ];
      });
    const server = await serve(Mine, { before });
    const route = ['/users/:id', '/users/:id', { id: '42' }, { id: '42' }, ['me'], 1, true, true];
    expect(await server.json('/users/me')).to.eql({ id: 42, route });
    expect(await server.json('/users/me;v=1')).to.eql({ id: 42, v: '1', route });
  });

  it("mounts under a prefix with variables, behind the router's middleware, and nested", async () => {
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

  it("does not let a matrix variable slip past the router's guards", async () => {
    for (const guard of [
      (it) => it.use('/api/users', deny),
      (it) => it.all('/api/users/*rest', deny),
      (it) => it.use('/api', deny),
    ]) {
      const router = new Router();
      guard(router);
      router.use('/api', adapterOf(Users).mount(new Router()).routes());
      const server = await listen(new Koa().use(router.routes()));
      for (const path of ['/api/users/1', '/api/users;x/1', '/api;x=1/users/1'])
        expect((await server.send(path)).status, path).to.equal(403);
    }
    function deny(ctx) {
      ctx.status = 403;
    }
  });

  it('leaves other methods of the same path to its own routes', async () => {
    const router = adapterOf(Users)
      .mount(new Router())
      .post('/users/:id', (ctx) => void (ctx.body = 'same router'));
    const later = new Router().put('/users/:id', (ctx) => void (ctx.body = 'later router'));
    const server = await listen(new Koa().use(router.routes()).use(later.routes()));
    expect((await server.send('/users/1', { method: 'POST' })).text).to.equal('same router');
    expect((await server.send('/users/1', { method: 'PUT' })).text).to.equal('later router');
    expect((await server.send('/users/1', { method: 'DELETE' })).headers.allow).to.equal(
      'GET, HEAD, OPTIONS, POST, PUT',
    );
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

  it('gets a controller that is bound after mounting, in its place among the routes', async () => {
    const container = containerOf(Users);
    const router = container
      .get(KoaHandlerAdapter)
      .mount(new Router())
      .get('/*rest', (ctx) => void (ctx.body = 'fallback'));
    const server = await listen(new Koa().use(router.routes()));
    bindController(container, named('/users/all'));
    expect((await server.send('/users/all')).text).to.equal('/users/all');
    container.unbind(Users);
    expect((await server.send('/users/1')).text).to.equal('fallback');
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
          routeMatched,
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

  it('refuses an exclusive router', () => {
    expect(() => adapterOf(Users).mount(new Router({ exclusive: true }))).to.throw('exclusive');
  });
});
