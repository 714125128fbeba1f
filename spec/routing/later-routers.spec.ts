import { createReadStream } from 'node:fs';
import Router from '@koa/router';
import Koa from 'koa';
import compose from 'koa-compose';
import mount from 'koa-mount';
import Router10 from 'koa-router-10';
import { expect } from 'chai';
import { PostMapping } from 'koa-argument-resolvers';
import { listen } from '../support/http.js';
import { adapterOf, deny, rest, tagging, Users } from './support.js';

describe('405 and OPTIONS', () => {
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

  const MOUNTINGS: Record<string, (ours, later) => any[]> = {
    'side by side': (ours, later) => [mount('/api', ours), mount('/api', later)],
    'in one composed middleware': (ours, later) => [mount('/api', compose([ours, later]))],
    'in mounted apps': (ours, later) => [mount('/api', new Koa().use(ours)), mount('/api', new Koa().use(later))],
    'in the app itself': (ours, later) => [(ctx, next) => ((ctx.path = ctx.path.slice(4)), next()), ours, later],
  };

  for (const [mounting, middlewareOf] of Object.entries(MOUNTINGS)) {
    for (const [version, Later] of Object.entries({ installed: Router, 10: Router10 })) {
      it(`give way to a later router (${version}) ${mounting}, and not to a catch-all`, async () => {
        const later = new Later()
          .post('/users/:key', (ctx) => void (ctx.body = ctx.params.key))
          .put('/users/:key', (ctx) => ctx.throw(409))
          .options('/users/2', (ctx) => void (ctx.body = 'options'));
        const app = new Koa();
        for (const middleware of middlewareOf(adapterOf(Users).routes(), later.routes())) app.use(middleware);
        const server = await listen(app.use(later.allowedMethods()).use((ctx) => void (ctx.body = 'catch-all')));
        const send = (method: string, id = 1) => server.send(`/api/users/${id}`, { method });
        expect([(await send('POST')).text, (await send('PUT')).status, (await send('OPTIONS', 2)).text]).to.eql([
          '1',
          409,
          'options',
        ]);
        const [refused, options] = [await send('DELETE'), await send('OPTIONS')];
        const allow = 'GET, HEAD, OPTIONS, POST, PUT';
        expect([refused.status, refused.headers.allow]).to.eql([405, allow]);
        expect([options.status, options.headers.allow, options.text]).to.eql([200, allow, '']);
      });
    }

    it(`count the routes of two adapters ${mounting}`, async () => {
      class Writes {
        @PostMapping('/users/{id}') post() {
          return 'second';
        }
      }
      const app = new Koa();
      for (const middleware of middlewareOf(adapterOf(Users).routes(), adapterOf(Writes).routes())) app.use(middleware);
      const server = await listen(app);
      expect((await server.send('/api/users/1', { method: 'POST' })).text).to.equal('second');
      expect((await server.send('/api/users/1', { method: 'PUT' })).headers.allow).to.equal('GET, HEAD, OPTIONS, POST');
    });
  }

  const CATCH_ALLS = {
    throws: (ctx) => ctx.throw(404),
    redirects: (ctx) => ctx.redirect('/home'),
    'sets headers': (ctx) => {
      ctx.set({ 'Content-Encoding': 'gzip', 'X-Trail': 'changed' });
      ctx.cookies.set('late', '1');
      ctx.body = 'page';
    },
    'sends a file that is missing': (ctx) => void (ctx.body = createReadStream('no such file')),
  };

  for (const [name, catchAll] of Object.entries(CATCH_ALLS)) {
    it(`keep nothing of a catch-all that ${name}`, async () => {
      const early = (ctx, next) => (ctx.cookies.set('early', '1'), tagging('early')(ctx, next));
      const server = await listen(new Koa().use(early).use(adapterOf(Users).routes()).use(catchAll));
      const { faults, headers } = await server.send('/users/1', { method: 'PUT' });
      expect([faults, headers['x-trail'], [...server.jar.keys()]]).to.eql([
        ['method method-not-allowed'],
        'early',
        ['early'],
      ]);
      expect(headers).not.to.have.any.keys('location', 'content-encoding');
      expect(server.errors).to.eql([]);
    });
  }

  it('report the failure of a catch-all, and are answered all the same', async () => {
    const server = await listen(
      new Koa().use(adapterOf(Users).routes()).use(() => Promise.reject(new Error('broken'))),
    );
    expect((await server.send('/users/1', { method: 'PUT' })).status).to.equal(405);
    expect(server.errors.map(({ message }) => message)).to.eql(['broken']);
  });

  it('leave a response that a catch-all writes itself', async () => {
    const raw = (ctx) => {
      ctx.respond = false;
      setImmediate(() => ctx.res.writeHead(418).end());
    };
    const server = await listen(new Koa().use(adapterOf(Users).routes()).use(raw));
    expect((await server.send('/users/1', { method: 'PUT' })).status).to.equal(418);
  });

  it('give way to a route for every method, unless that finds nothing', async () => {
    const outcomes = [
      [(ctx) => void (ctx.body = 'proxied'), 200],
      [tagging('guard'), 405],
      [(ctx) => ctx.throw(404), 405],
    ] as const;
    for (const [middleware, status] of outcomes) {
      for (const wrap of [(it) => it, (it) => compose([it])]) {
        const later = wrap(new Router().all(`/${rest()}`, middleware).routes());
        const server = await listen(new Koa().use(adapterOf(Users).routes()).use(later));
        expect((await server.send('/users/1', { method: 'PUT' })).status).to.equal(status);
      }
    }
  });

  it('let a guard answer for a later router that the app uses', async () => {
    const later = new Router().put('/users/:id', (ctx) => void (ctx.body = 'later'));
    const server = await listen(new Koa().use(adapterOf(Users).routes()).use(deny).use(later.routes()));
    expect((await server.send('/users/1', { method: 'PUT' })).status).to.equal(403);
  });
});
