import { expect } from 'chai';
import {
  CookieValue,
  Ctx,
  GetMapping,
  HttpHeaders,
  Int,
  MatrixVariable,
  Principal,
  RequestAttribute,
  RequestHeader,
  RequestParam,
  Typed,
  Valid,
} from 'koa-argument-resolvers';
import { z } from 'zod';
import { echo, serve } from '../../support/http.js';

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
