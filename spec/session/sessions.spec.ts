import { readFileSync } from 'node:fs';
import { ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import Koa from 'koa';
import {
  Ctx,
  Field,
  GetMapping,
  HttpSession,
  Model,
  ModelAttribute,
  MultiValueMap,
  Redirect,
  RedirectAttributes,
  ResponseWriter,
  SessionAttribute,
  SessionAttributes,
  StoredAs,
  TimeZone,
} from 'koa-argument-resolvers';
import { loadSession, sessions } from 'koa-argument-resolvers/session';
import koaSession from 'koa-session';
import sinon from 'sinon';
import { Temporal } from 'temporal-polyfill';
import { Client, later, ROOT, serve } from '../support/http.js';

class MemoryStore {
  data = new Map<string, string>();
  reads = 0;
  broken = false;
  async get(key) {
    this.reads++;
    return JSON.parse(this.data.get(key) ?? 'null');
  }
  async set(key, value) {
    await sleep(5);
    if (this.broken) throw Object.assign(new Error('down'), { status: 503 });
    this.data.set(key, JSON.stringify(value));
  }
  async destroy(key) {
    this.data.delete(key);
  }
}

@StoredAs('shop.Line')
class Line {
  #kind = 'line';
  constructor(public price = 0n) {}
  get kind() {
    return this.#kind;
  }
}
class Cart {
  @Field() opened?: Date;
  @Field({ type: Temporal.PlainDate }) due?: Temporal.PlainDate;
  lines: Line[] = [];
}
const everything = () => ({
  cart: Object.assign(new Cart(), {
    opened: new Date(5),
    due: Temporal.PlainDate.from('2030-01-31'),
    lines: [new Line(2n ** 70n)],
  }),
  collections: [new Map([[1, new Set(['a'])]]), new MultiValueMap().add('a', 'b'), Buffer.from('é'), undefined, null],
  others: {
    url: new URL('http://a.test/'),
    locale: new Intl.Locale('de-AT'),
    zone: new TimeZone('Europe/Oslo'),
    far: -Infinity,
  },
  lookalike: { $type: 'Date', value: 'not one' },
  _reserved: 1,
  save: 2,
  plain: { a: ['b'] },
});
function expectEverything(values) {
  expect(values).to.eql(everything());
  const { cart, collections, others } = values;
  expect([cart.constructor, cart.lines[0].kind, collections[1].constructor]).to.eql([Cart, 'line', MultiValueMap]);
  expect([cart.due, others.url, others.locale].map(String)).to.eql(['2030-01-31', 'http://a.test/', 'de-AT']);
}

let action: (session: HttpSession, ctx) => unknown;
class Sessions {
  @GetMapping() async act(session: HttpSession, @Ctx() ctx) {
    return { value: await action(session, ctx) };
  }
  @GetMapping('/user') user(@SessionAttribute() user: string) {
    return user;
  }
  @GetMapping('/free') free() {
    return 'free';
  }
  @GetMapping('/writer') writer(session: HttpSession, out: ResponseWriter) {
    session.setAttribute('user', 'writer');
    out.write('a');
    out.write('b');
  }
  @GetMapping('/raw') raw(res: ServerResponse, session: HttpSession) {
    session.setAttribute('user', 'raw');
    res.writeHead(202).end('ab');
  }
  @GetMapping('/out') out(session: HttpSession, attributes: RedirectAttributes, to: string = '/bye?a=1') {
    if (to === '/bye?a=1') session.invalidate();
    attributes.addFlashAttribute('note', new Date(0));
    return new Redirect(to);
  }
  @GetMapping(['/bye', '/é']) bye(model: Model) {
    return [model.get('note') instanceof Date];
  }
}
async function act(client: Client, work: typeof action) {
  action = work;
  return (await client.json('/')).value;
}

const SETUPS = {
  'the signed cookie': (app, options = {}) => sessions(app, options),
  'a store': (app, options = {}) => sessions(app, { ...options, store: new MemoryStore() }),
  "the application's own koa-session": (app, options = {}) => koaSession(options, app),
  "the application's own koa-session with a store": (app, options = {}) =>
    koaSession({ ...options, store: new MemoryStore() }, app),
};
for (const [name, middleware] of Object.entries(SETUPS)) {
  describe(`sessions in ${name}`, () => {
    const start = (options?) => serve(Sessions, { before: (app) => app.use(middleware(app, options)) });

    it('give values back as they went in, and notice a change in place', async () => {
      const server = await start();
      await act(server, (session) =>
        Object.entries(everything()).forEach(([key, value]) => session.setAttribute(key, value)),
      );
      await act(server, (session) =>
        expectEverything(
          Object.fromEntries(session.getAttributeNames().map((key) => [key, session.getAttribute(key)])),
        ),
      );
      await act(
        server,
        (session) => (session.getAttribute<Cart>('cart')!.lines.pop(), session.removeAttribute('plain')),
      );
      expect(
        await act(server, (session) => [session.getAttribute<Cart>('cart')!.lines, session.getAttribute('plain')]),
      ).to.eql([[], null]);
    });

    it('share plain values with ctx.session, and set no cookie until something changes', async () => {
      const server = await start();
      await act(server, (session) => session.getAttribute('user'));
      expect(server.jar.size).to.equal(0);
      await act(
        server,
        (session, ctx) => (
          session.getAttribute('user'),
          (ctx.session.user = 'old code'),
          session.setAttribute('new', [1])
        ),
      );
      const answer = await server.send('/user');
      expect([answer.text, answer.headers['set-cookie']]).to.eql(['old code', undefined]);
      expect(await act(server, (_, ctx) => ctx.session.new)).to.eql([1]);
    });

    it('renew their id, and end', async () => {
      const server = await start();
      const id = await act(server, (session) => (session.setAttribute('user', 'a'), session.id));
      expect(await act(server, (session) => session.id)).to.equal(id);
      const fixed = Object.assign(new Client(server.port), { jar: new Map(server.jar) });
      expect(await act(server, (session) => (session.renewId(), session.id))).not.to.equal(id);
      expect((await server.send('/user')).text).to.equal('a');
      const stolen = Object.assign(new Client(server.port), { jar: new Map(server.jar) });
      await server.send('/out');
      expect((await server.send('/user')).faults).to.eql(['session user missing']);
      expect(await server.json('/bye?a=1')).to.eql([true]);
      if (name.includes('store'))
        for (const client of [fixed, stolen]) expect((await client.send('/user')).status).to.equal(400);
      expect(server.errors).to.eql([]);
    });

    it('end with the browser, however often they are saved in one request', async () => {
      const server = await start({ maxAge: 'session' });
      const actions: (typeof action)[] = [
        (session) => (session.setAttribute('user', 'a'), session.renewId()),
        (session) => session.setAttribute('theme', 'dark'),
        (session) => (session.invalidate(), session.setAttribute('user', 'b')),
      ];
      if (!name.includes('own'))
        actions.push((_, ctx) => ctx.session.regenerate().then(() => (ctx.session.user = 'c')));
      for (action of actions) {
        const cookies = (await server.send('/')).headers['set-cookie']!;
        expect(cookies.join(), String(action))
          .to.include('koa.sess=')
          .and.not.match(/expires|max-age/i);
      }
    });

    it('stay ended, or renewed, when the handler then throws', async () => {
      const server = await start();
      const failAfter = async (work: typeof action) => {
        action = (session, ctx) => {
          work(session, ctx);
          ctx.cookies.set('other', '1');
          throw new Error('audit log is down');
        };
        expect((await server.send('/')).status).to.equal(500);
      };
      await act(server, (session) => session.setAttribute('user', 'a'));
      await failAfter((session) => session.renewId());
      expect((await server.send('/user')).text).to.equal('a');
      await failAfter((session) => session.invalidate());
      expect((await server.send('/user')).faults).to.eql(['session user missing']);
      expect([...server.jar.keys()]).not.to.include('other');
      expect(server.errors.map(Object.keys)).to.satisfy((all) => all.every((keys) => !keys.includes('headers')));
    });

    it('are saved before a response that is taken over starts', async () => {
      const server = await start();
      for (const user of ['writer', 'raw']) {
        expect((await server.send(`/${user}`)).text).to.equal('ab');
        expect((await server.send('/user')).text).to.equal(user);
      }
      expect(server.errors).to.eql([]);
    });

    it(
      name.includes('store') ? 'hold more than a cookie would' : 'refuse to outgrow the cookie, and keep what they had',
      async () => {
        const server = await start();
        await act(server, (session) => session.setAttribute('user', 'a'));
        action = (session) => session.setAttribute('user', 'x'.repeat(3100));
        expect((await server.send('/')).faults).to.eql(name.includes('store') ? [] : ['session session-too-large']);
        expect((await server.send('/user')).text).to.have.length(name.includes('store') ? 3100 : 1);
      },
    );
  });
}

describe('sessions', () => {
  const withStore = (store, more = {}) =>
    serve(Sessions, { before: (app) => app.use(sessions(app, { store })), ...more });

  it('open the stored sample of format 1, and still write that format', async () => {
    const sample = JSON.parse(readFileSync(new URL('spec/fixtures/session-v1.json', ROOT), 'utf8'));
    const store = new MemoryStore();
    const server = await withStore(store);
    await act(server, (session) =>
      Object.entries(everything()).forEach(([key, value]) => session.setAttribute(key, value)),
    );
    const [[key, written]] = store.data;
    const { _expire, _maxAge, ...attributes } = JSON.parse(written);
    const { id, flash: _flash, ...header } = sample.$web;
    expect(attributes).to.eql({ ...sample, $web: header });
    store.data.set(key, JSON.stringify({ ...sample, _expire, _maxAge }));
    await act(server, (session) =>
      expectEverything(
        Object.fromEntries(session.getAttributeNames().map((name) => [name, session.getAttribute(name)])),
      ),
    );
    expect([await act(server, (session) => session.id), await server.json('/bye?a=1')]).to.eql([id, [true]]);
    store.data.set(
      key,
      JSON.stringify({ $web: { version: 1, encoded: ['a'] }, a: { $type: 'class', name: 'Gone', value: { b: 1 } } }),
    );
    expect(await act(server, (session) => session.getAttribute('a'))).to.eql({ b: 1 });
    store.data.set(key, JSON.stringify({ $web: { version: 2 } }));
    await server.send('/');
    expect(server.errors[0].message).to.include('format version 2');
  });

  it('take an option that is undefined as left out', async () => {
    const unset = { sameSite: undefined, maxAge: undefined, path: undefined, secure: undefined, key: undefined };
    const server = await serve(Sessions, { before: (app) => app.use(sessions(app, unset)) });
    action = (session) => session.setAttribute('user', 'a');
    const [cookie] = (await server.send('/')).headers['set-cookie']!;
    expect(cookie).to.match(/^koa\.sess=[^;]+; path=\/; expires=[^;]+; samesite=lax; httponly$/);
  });

  it('stay ended when other middleware ends them and then throws', async () => {
    const signOut = (ctx, next) => {
      if (ctx.path !== '/leave') return next();
      ctx.session = null;
      ctx.throw(401);
    };
    const server = await serve(Sessions, { before: (app) => app.use(sessions(app)).use(signOut) });
    await act(server, (session) => session.setAttribute('user', 'a'));
    expect((await server.send('/leave')).status).to.equal(401);
    expect((await server.send('/user')).faults).to.eql(['session user missing']);
  });

  it('go to the store only when asked, and say so to middleware that did not ask', async () => {
    const store = new MemoryStore();
    const before = (app) =>
      app.use(sessions(app, { store })).use(async (ctx, next) => {
        if (ctx.query.load) await loadSession(ctx);
        if (ctx.query.peek) ctx.set('x-user', ctx.session.user);
        await next();
      });
    const server = await serve(Sessions, { before });
    await server.send('/writer');
    await server.send('/free');
    expect(store.reads).to.equal(0);
    expect((await server.send('/user?load=1&peek=1')).headers['x-user']).to.equal('writer');
    expect(store.reads).to.equal(1);
    await server.send('/free?peek=1');
    expect(server.errors[0].message).to.include('await loadSession(ctx)');
    store.broken = true;
    expect((await server.send('/raw')).status).to.equal(503);
  });

  it('name the cure for what is missing or cannot be kept', async () => {
    const without = await serve(Sessions);
    expect(await without.json('/bye')).to.eql([false]);
    for (const path of ['/user', '/out?to=/x']) expect((await without.send(path)).status).to.equal(500);
    for (const { message } of without.errors) expect(message).to.include('app.use(sessions(app))');
    expect(() => sessions(new Koa())).to.throw('Set app.keys');
    const twins = [0, 1].map(() => {
      class Twin {
        @Field() a?: string;
      }
      return new Twin();
    });
    const server = await withStore(undefined);
    for (const value of [new (class Unknown {})(), twins[0], () => 1]) {
      action = (session) => session.setAttribute('a', value);
      await server.send('/');
    }
    expect(server.errors.map(({ message }) => message.split('.')[0])).to.eql([
      'A Unknown cannot be kept in the session',
      'Several classes are stored as Twin',
      'A function cannot be kept in the session',
    ]);
  });

  it('deliver flash attributes once, to their target only, and not late', async () => {
    const server = await withStore(undefined, { flashMillis: 60_000 });
    const shown = async (...paths: string[]) => {
      const results: boolean[] = [];
      for (const path of paths) results.push((await server.json(path))[0]);
      return results;
    };
    await server.send('/out');
    expect(await shown('/bye', '/bye?a=2', '/bye?b=2&a=1', '/bye?a=1')).to.eql([false, false, true, false]);
    await server.send('/out?to=%C3%A9');
    await server.send('/out?to=http://elsewhere.test/bye');
    expect(await shown('/bye', '/%c3%a9')).to.eql([false, true]);
    await server.send('/out');
    const clock = sinon.useFakeTimers({ now: Date.now() + 61_000, toFake: ['Date'] });
    later(() => clock.restore());
    expect(await shown('/bye?a=1')).to.eql([false]);
  });

  it('keep a session attribute as it was when binding is refused, and want an earlier step for one with no maker', async () => {
    class Steps {
      @Field() a?: number;
      @Field() b?: number = 1;
    }
    @SessionAttributes('steps')
    class Wizard {
      @GetMapping('/start') start(model: Model) {
        model.set('steps', new Steps());
      }
      @GetMapping('/direct') direct(session: HttpSession) {
        session.setAttribute('steps', { a: 9 });
      }
      @GetMapping() step(@ModelAttribute() steps: Steps) {
        return steps;
      }
    }
    const server = await serve(Wizard, { before: (app) => app.use(sessions(app)) });
    expect((await server.send('/')).faults).to.eql(['session steps missing']);
    await server.send('/direct');
    expect(await server.json('/')).to.eql({ a: 9, b: 1 });
    await server.send('/start');
    await server.send('/?a=1&b=2');
    expect((await server.send('/?a=5&b=x')).status).to.equal(400);
    expect([await server.json('/'), await server.json('/?b=')]).to.eql([
      { a: 1, b: 2 },
      { a: 1, b: 1 },
    ]);
  });
});
