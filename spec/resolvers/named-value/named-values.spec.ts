import { expect } from 'chai';
import {
  CookieValue,
  Ctx,
  GetMapping,
  HttpHeaders,
  Int,
  MatrixVariable,
  ParameterNameDiscoverer,
  PathVariable,
  Principal,
  RequestAttribute,
  RequestError,
  RequestHeader,
  RequestParam,
  setOf,
  TimeZone,
  Typed,
  Valid,
  Value,
} from 'koa-argument-resolvers';
import { Temporal } from 'temporal-polyfill';
import * as v from 'valibot';
import { z } from 'zod';
import { echo, serve } from '../../support/http.js';

const REFUSED = Symbol('refused');

describe('conversion', () => {
  enum Level {
    Low,
    High = 5,
  }
  enum Size {
    Small = 's',
    Large = 'l',
  }
  class Money {
    constructor(public cents: number) {}
  }
  const money = { expected: 'an amount', convert: (text) => new Money(JSON.parse(text) * 100) };
  const day = '2024-02-29';

  const grid: [string, object, Record<string, unknown>][] = [
    [
      'number',
      { type: Number },
      {
        '0.1': 0.1,
        '1e21': 1e21,
        '9007199254740992': 2 ** 53,
        '9007199254740993': REFUSED,
        '1e-999': REFUSED,
        '1.00000000000000000001': REFUSED,
        '0.000': 0,
        '١': REFUSED,
      },
    ],
    ['Int', { type: Int }, { '-9007199254740991': -9007199254740991, '9007199254740992': REFUSED, '１': REFUSED }],
    ['numeric enum', { type: Level }, { High: 5, low: 0, 5: 5, 1: REFUSED }],
    ['string enum', { type: Size }, { s: 's', Large: 'l', LARGE: 'l', m: REFUSED }],
    ['literals', { type: ['a', 'A', 'bb', 2, true] }, { a: 'a', A: 'A', BB: 'bb', 2: 2, true: true, c: REFUSED }],
    ['literals that differ in case only', { type: ['ab', 'AB'] }, { AB: 'AB', Ab: REFUSED }],
    [
      'Date',
      { type: Date },
      {
        [day]: `${day}T00:00:00.000Z`,
        '0099-01-01': '0099-01-01T00:00:00.000Z',
        [`${day}T10:00`]: REFUSED,
        [`${day}T24:00Z`]: REFUSED,
        [`${day}T10:00:60Z`]: REFUSED,
        [`${day}T10:00+25:00`]: REFUSED,
        [`${day}T10:00:00.123000Z`]: `${day}T10:00:00.123Z`,
        [`${day}T10:00:00.1239Z`]: `${day}T10:00:00.123Z`,
        [`${day}T10:00:00.5-0130`]: `${day}T11:30:00.500Z`,
        'Sun, 06 Nov 1994 08:49:37 GMT': '1994-11-06T08:49:37.000Z',
        'Sunday, 06-Nov-94 08:49:37 GMT': '1994-11-06T08:49:37.000Z',
        'Sun Nov  6 08:49:37 1994': '1994-11-06T08:49:37.000Z',
        'Mon, 06 Nov 1994 08:49:37 GMT': REFUSED,
        1709201730000: REFUSED,
      },
    ],
    [
      'Date with a pattern',
      { type: Date, pattern: "d MMM yyyy 'at' h:mm a XXX" },
      { '1 feb 2024 at 12:05 AM +01:00': '2024-01-31T23:05:00.000Z', '1 Feb 2024 at 13:05 PM Z': REFUSED },
    ],
    [
      'PlainTime',
      { type: Temporal.PlainTime },
      { '09:30': '09:30:00', '09:30:01.000000001': '09:30:01.000000001', '25:00': REFUSED, '09:30Z': REFUSED },
    ],
    [
      'PlainDateTime',
      { type: Temporal.PlainDateTime },
      { [`${day}T09:30`]: `${day}T09:30:00`, [day]: REFUSED, [`${day}T09:30+01:00`]: REFUSED },
    ],
    [
      'PlainDate with a pattern',
      { type: Temporal.PlainDate, pattern: 'MM/dd/yyyy' },
      { '02/29/2024': day, '02/30/2024': REFUSED, [day]: REFUSED },
    ],
    ['PlainYearMonth', { type: Temporal.PlainYearMonth }, { '2024-02': '2024-02', [day]: REFUSED }],
    ['Instant', { type: Temporal.Instant }, { [`${day}T10:00:00.123456+01:00`]: `${day}T09:00:00.123456Z` }],
    ['Duration', { type: Temporal.Duration }, { PT90M: 'PT90M', soon: REFUSED }],
    ['URL', { type: URL }, { 'http://a.test': 'http://a.test/', '/relative': REFUSED, 'http://a.te\nst': REFUSED }],
    [
      'TimeZone',
      { type: TimeZone },
      {
        'europe/oslo': 'Europe/Oslo',
        'Asia/Kolkata': 'Asia/Kolkata',
        '+05:30': '+05:30',
        ' 05:30': '+05:30',
        'Mars/Base': REFUSED,
      },
    ],
    ['a set', { type: setOf(Int) }, { '2,1,2': [2, 1], '': [], '1,x': REFUSED }],
    ['a list that is not split', { type: [String], split: false }, { 'a, b': ['a, b'], '': [] }],
    ['a list of literals', { type: [['a', 'b']] }, { 'b,a': ['b', 'a'], c: REFUSED }],
    ['a converter that throws', { type: money }, { 2: { cents: 200 }, x: REFUSED }],
    ['a zod schema', { type: z.number().min(2) }, { 2: 2, 1: REFUSED, x: REFUSED }],
    ['a zod list', { type: z.array(z.boolean()) }, { 'on,0': [true, false], '': [] }],
    ['a zod union', { type: z.union([z.literal('all'), z.number()]) }, { all: 'all', 3: 3, some: REFUSED }],
    ['a zod transform', { type: z.string().transform((text) => text.length) }, { 123: 3 }],
    [
      'a zod preprocess',
      { type: z.preprocess((text: any) => text.split('|'), z.array(z.string())) },
      { 'a,b|c': ['a,b', 'c'] },
    ],
    [
      'an asynchronous valibot schema',
      {
        type: v.pipeAsync(
          v.number(),
          v.checkAsync(async (n) => n > 1),
        ),
      },
      { 2: 2, 1: REFUSED },
    ],
  ];
  for (const [name, options, cases] of grid) {
    it(`reads ${name}`, async () => {
      const server = await serve(echo(RequestParam('v', options)));
      for (const [text, expected] of Object.entries(cases)) {
        const answer = await server.send(`/?v=${encodeURIComponent(text)}`);
        expect(answer.status === 400 ? REFUSED : answer.json.value, text).to.eql(expected);
      }
    });
  }

  it('is the same for every source', async () => {
    const type = { type: [Int] } as const;
    class All {
      @GetMapping('/{p}')
      all(
        @PathVariable('p', type) p,
        @MatrixVariable('m', type) m,
        @RequestParam('q', type) q,
        @RequestHeader('h', type) h,
        @CookieValue('c', type) c,
        @Value('1,02', type) value,
      ) {
        return [p, m, q, h, c, value];
      }
    }
    const answer = await (
      await serve(All)
    ).json('/1,02;m=1,02?q=1,02', { headers: { h: '1,02', cookie: 'c="1%2C02"' } });
    expect(answer).to.eql(Array.from({ length: 6 }, () => [1, 2]));
  });
});

describe('named values', () => {
  it('applies a JavaScript default to an absent or empty value', async () => {
    class Defaults {
      @GetMapping() get(@RequestParam() size: number = 20, @RequestParam() word: string = 'w', page: number = 1) {
        return [size, word, page];
      }
    }
    const server = await serve(Defaults);
    expect(await server.json('/')).to.eql([20, 'w', 1]);
    expect(await server.json('/?size=%20&word=&page=')).to.eql([20, 'w', 1]);
    expect(await server.json('/?size=0&word=x&page=3')).to.eql([0, 'x', 3]);
  });

  it("uses a schema's own default and optionality", async () => {
    expect(await (await serve(echo(RequestParam('v', { type: z.number().default(5) })))).json('/?v=')).to.eql({
      value: 5,
    });
    expect(await (await serve(echo(RequestParam('v', { type: z.number().optional() })))).json('/')).to.eql({});
    expect((await (await serve(echo(RequestParam('v', { type: z.number() })))).send('/')).faults).to.eql([
      'parameter v missing',
    ]);
  });

  it('validates a single value, and takes the output', async () => {
    const server = await serve(
      echo(RequestParam('v', { type: String, required: false }), Valid(z.string().trim().min(2))),
    );
    expect([await server.json('/?v=+ab+'), await server.json('/')]).to.eql([{ value: 'ab' }, {}]);
    expect((await server.send('/?v=a')).faults).to.eql(['parameter v constraint']);
  });

  it('validates a map of all values, and a value that is matched by type', async () => {
    const all = await serve(echo(RequestParam({ type: Map }), Valid(z.map(z.string(), z.literal('ok')))));
    expect([await all.json('/?a=ok'), (await all.send('/?a=no')).faults]).to.eql([
      { value: { a: 'ok' } },
      ['argument value.a constraint'],
    ]);
    const principal = await serve(echo(Typed(Principal), Valid(z.object({ id: z.number() }))));
    expect((await principal.send('/')).faults).to.eql(['argument value constraint']);
  });

  it('takes a type from @Typed, or from the schema in @Valid', async () => {
    expect(await (await serve(echo(Typed([Int])))).json('/?value=1,2')).to.eql({ value: [1, 2] });
    expect(await (await serve(echo(Valid(z.number())))).json('/?value=1')).to.eql({ value: 1 });
  });

  it('evaluates an expression at each use', async () => {
    const settings = { name: 'a', size: 1 };
    const controller = echo(RequestParam('#{settings.name}', { type: Int, defaultValue: '#{settings.size}' }));
    const server = await serve(controller, { bind: (it) => it.bind(Symbol.for('settings')).toConstantValue(settings) });
    expect(await server.json('/?b=5')).to.eql({ value: 1 });
    Object.assign(settings, { name: 'b', size: 2 });
    expect([await server.json('/?b=5'), await server.json('/')]).to.eql([{ value: 5 }, { value: 2 }]);
    settings.size = 2.5;
    expect((await server.send('/')).status).to.equal(500);
  });

  it('does not cut a matrix value at its comma', async () => {
    class Cars {
      @GetMapping('/{car}') get(@MatrixVariable({ type: Int }) price: number) {
        return price;
      }
    }
    expect((await (await serve(Cars)).send('/bmw;price=1,000')).faults).to.eql(['matrix price invalid']);
  });

  it('takes a signed cookie only with its signature, and decodes only the cookie asked for', async () => {
    class Cookies {
      @GetMapping('/set') set(@Ctx() ctx) {
        ctx.cookies.set('c', 'a%20b', { signed: true });
      }
      @GetMapping() get(@CookieValue('c', { signed: true }) value: string) {
        return value;
      }
      @GetMapping('/plain') plain(@CookieValue('c') value: string) {
        return value;
      }
    }
    const server = await serve(Cookies);
    await server.send('/set');
    server.jar.set('other', '%E9');
    expect((await server.send('/')).text).to.equal('a b');
    server.jar.set('c', 'forged');
    expect((await server.send('/')).faults).to.eql(['cookie c missing']);
    expect((await server.send('/plain')).text).to.equal('forged');
    server.jar.set('c', '%E9');
    expect((await server.send('/plain')).faults).to.eql(['cookie c undecodable']);
  });

  it('gives all headers, sees what middleware set, and finds none on the prototype', async () => {
    class Headers {
      @GetMapping() get(
        @RequestHeader() all: HttpHeaders,
        @RequestHeader() first: Map<string, string>,
        @RequestHeader('x-b') b: string,
        @RequestHeader('constructor', { required: false }) none?: string,
      ) {
        return [all.get('X-A'), first.get('x-a'), b, none];
      }
    }
    const server = await serve(Headers, {
      before: (app) => app.use((ctx, next) => ((ctx.headers['x-b'] = 'x, y'), next())),
    });
    expect(await server.json('/', { headers: { 'x-a': ['1', '2'], 'x-b': ['p', 'q'] } })).to.eql([
      ['1', '2'],
      '1',
      'x, y',
      null,
    ]);
  });

  it("hands over a request attribute's object as it is, and converts text", async () => {
    class Tenant {}
    const tenant = new Tenant();
    const list = ['a,b'];
    class State {
      @GetMapping() get(
        @RequestAttribute('tenant') a: Tenant,
        @RequestAttribute('tenant') b: object,
        @RequestAttribute('list') c: string[],
        @RequestAttribute() n: number,
        @RequestAttribute() no: boolean,
      ) {
        return [a === tenant, b === tenant, c === list, n, no];
      }
    }
    const server = await serve(State, {
      before: (app) => app.use((ctx, next) => (Object.assign(ctx.state, { tenant, list, n: '5', no: false }), next())),
    });
    expect(await server.json('/')).to.eql([true, true, true, 5, false]);
  });
});

describe('problems', () => {
  class Many {
    @GetMapping('/{id}')
    get(
      @PathVariable({ type: Int }) id: number,
      @RequestParam({ type: [Int] }) ids: number[],
      @RequestParam() q: string,
      @RequestHeader('x-key') @Valid(v.pipe(v.string(), v.email())) key: string,
      @CookieValue({ type: Int }) pin: number,
    ) {
      return [id, ids, q, key, pin];
    }
  }
  const secrets = { headers: { 'x-key': 'SECRET', cookie: 'pin=SECRET' } };

  it('lists every bad argument, and echoes no header or cookie', async () => {
    const answer = await (await serve(Many)).send('/%3Cb%3E?ids=1,x', secrets);
    const integer = 'an integer within ±9007199254740991';
    expect(answer.headers).to.include({
      'content-type': 'application/problem+json',
      'x-content-type-options': 'nosniff',
    });
    expect(answer.json).to.eql({
      type: 'about:blank',
      title: 'Bad Request',
      status: 400,
      detail: `Path 'id' must be ${integer}. Parameter 'ids[1]' must be ${integer}. Parameter 'q' is required. Header 'x-key': Does not pass validation. Cookie 'pin' must be ${integer}.`,
      errors: [
        { source: 'path', name: 'id', code: 'invalid', expected: integer, message: `must be ${integer}`, value: '<b>' },
        {
          source: 'parameter',
          name: 'ids[1]',
          code: 'invalid',
          expected: integer,
          message: `must be ${integer}`,
          value: 'x',
        },
        { source: 'parameter', name: 'q', code: 'missing', expected: 'text', message: 'is required' },
        {
          source: 'header',
          name: 'x-key',
          code: 'constraint',
          expected: 'a value that passes validation',
          message: 'Does not pass validation',
        },
        { source: 'cookie', name: 'pin', code: 'invalid', expected: integer, message: `must be ${integer}` },
      ],
    });
  });

  it('lists an unreadable query once', async () => {
    const answer = await (await serve(Many)).send('/1?q=%E9', { headers: { 'x-key': 'a@b.test', cookie: 'pin=1' } });
    expect(answer.faults).to.eql(['parameter q undecodable']);
  });

  it("throws to Koa's error middleware on request, and leaves a handler's own errors untouched", async () => {
    const own = new Error('own');
    const caught: unknown[] = [];
    class Throwing {
      @GetMapping() async get(@RequestParam() _n: number) {
        throw own;
      }
    }
    const before = (app) => app.use((ctx, next) => next().catch((error) => ((ctx.status = 418), caught.push(error))));
    const server = await serve(Throwing, { throwClientErrors: true, before });
    await server.send('/');
    await server.send('/?_n=1');
    expect(caught[0]).to.be.instanceOf(RequestError).and.include({ status: 400, expose: true });
    expect(caught[1]).to.equal(own);
  });
});

describe('parameter names', () => {
  const discover = (method) =>
    new ParameterNameDiscoverer()
      .discover(method)
      .map(({ name, hasDefault }) => `${name ?? '?'}${hasDefault ? '=' : ''}`)
      .join(' ');

  it('survive defaults, comments, destructuring and odd method names', () => {
    class Odd extends Array {
      #hidden = 1;
      a(
        /* (x, */ first,
        second = `)${[')', /[),]/].join(',')}`, // y),
        { third } = { third: this.#hidden },
        [fourth],
        größe = super.at(0),
        ...rest
      ) {
        return [first, second, third, fourth, größe, rest];
      }
      async *['b(' + String(1)](only = import.meta.url) {
        yield only;
      }
      'c(d)'(quoted) {
        return quoted;
      }
    }
    const methods = Odd.prototype as any;
    expect(discover(methods.a)).to.equal('first second= ?= ? größe= ?');
    expect([discover(methods['b(1']), discover(methods['c(d)'])]).to.eql(['only=', 'quoted']);
  });

  it('survive decorators that wrap the method, above or below the mapping', async () => {
    const Wrap = (_target, _key, descriptor) => {
      const original = descriptor.value;
      descriptor.value = function (...args) {
        return `<${original.apply(this, args)}>`;
      };
    };
    class Wrapped {
      @Wrap @GetMapping() @Wrap get(name: string, age: number = 3) {
        return name + age;
      }
    }
    expect((await (await serve(Wrapped)).send('/?name=n')).text).to.equal('<<n3>>');
  });
});
