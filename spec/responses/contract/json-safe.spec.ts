import { expect } from 'chai';
import { GetMapping, MultiValueMap } from 'koa-argument-resolvers';
import { serve } from '../../support/http.js';

class User {
  passwordHash?: string = 'hash';
  constructor(public id: unknown = 1) {}
}

class Account extends User {
  #plan = 'free';

  get plan() {
    return this.#plan;
  }

  toJSON() {
    return { id: this.id, passwordHash: this.passwordHash, plan: this.#plan };
  }
}

function hide(value) {
  if (typeof value !== 'object' || value === null) return;
  if (value instanceof User) delete value.passwordHash;
  Object.values(value).forEach(hide);
}

async function answer(value: unknown, after: (ctx) => unknown = (ctx) => hide(ctx.body)) {
  class Values {
    @GetMapping('/') get() {
      return value;
    }
  }
  const client = await serve(Values, { before: (app) => app.use((ctx, next) => next().then(() => after(ctx))) });
  return { ...(await client.send('/')), errors: client.errors };
}

describe('a response that JSON.stringify cannot write as it is', () => {
  const kept: [string, unknown, unknown][] = [
    ['beside a Set', { tags: new Set(['a']), user: new User() }, { tags: ['a'], user: { id: 1 } }],
    ['beside a bigint', [1n, new User()], ['1', { id: 1 }]],
    ['in a Set', new Set([new User()]), [{ id: 1 }]],
    ['in a Map', new Map([['a', new User()]]), { a: { id: 1 } }],
    ['that holds a bigint', { user: new User(2n) }, { user: { id: '2' } }],
    ['that holds another, in a Set', new User(new Set([new User()])), { id: [{ id: 1 }] }],
    ['whose toJSON gives a bigint', [new Account(2n)], [{ id: '2', plan: 'free' }]],
    ['in one whose toJSON gives a bigint', new Account(new User(2n)), { id: { id: '2' }, plan: 'free' }],
  ];
  for (const [name, value, expected] of kept) {
    it(`shows middleware an instance ${name}`, async () => {
      expect((await answer(value)).json).to.deep.equal(expected);
    });
  }

  const written: [string, unknown, string][] = [
    ['a locale', { locale: new Intl.Locale('nb-NO') }, '{"locale":"nb-NO"}'],
    ['a locale alone', new Intl.Locale('nb-NO'), '"nb-NO"'],
    ['a query and a pattern', [new URLSearchParams({ a: 'b c' }), /a+/i], '["a=b+c","/a+/i"]'],
    ['a Map by its own toJSON', new MultiValueMap([['a', ['b']]]), '{"a":["b"]}'],
    ['a frozen object with a toJSON', Object.freeze({ toJSON: () => 1n }), '"1"'],
    ['a key called __proto__', new Map([['__proto__', 1n]]), '{"__proto__":"1"}'],
    ['an object with no prototype', Object.assign(Object.create(null), { a: 1n }), '{"a":"1"}'],
  ];
  for (const [name, value, expected] of written) {
    it(`writes ${name}`, async () => {
      expect((await answer(value)).text).to.equal(expected);
    });
  }

  it("leaves the handler's value as it was", async () => {
    const value = { ids: [1n], tags: new Set() };
    await answer(value);
    expect(value).to.deep.equal({ ids: [1n], tags: new Set() });
  });

  it('lets middleware wrap the body, and read private state through it', async () => {
    const { json } = await answer({ tags: new Set([1]), account: new Account(2n) }, (ctx) => {
      ctx.body = { ...ctx.body, account: ctx.body.account.plan };
    });
    expect(json).to.deep.equal({ tags: [1], account: 'free' });
  });

  it('tells a deep value from a cycle', async () => {
    const nest = (inner: unknown) => Array.from({ length: 300 }).reduce((value) => [value], inner);
    const shared = { id: 1n };
    expect((await answer(nest([shared, shared]))).json).to.deep.equal(nest([{ id: '1' }, { id: '1' }]));
    const cycle = new Map();
    const { status, errors } = await answer(cycle.set('self', cycle));
    expect(status).to.equal(500);
    expect(errors[0].message).to.contain('circular');
  });
});
