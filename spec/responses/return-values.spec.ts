import { once } from 'node:events';
import http, { ServerResponse } from 'node:http';
import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import {
  Ctx,
  EarlyHints,
  GetMapping,
  Int,
  MessageConverter,
  Model,
  ModelAndView,
  ModelAttribute,
  PathVariable,
  Redirect,
  RedirectAttributes,
  RequestParam,
  ResponseEntity,
  ResponseStatus,
  ResponseWriter,
  UriComponentsBuilder,
  ViewRenderer,
} from 'koa-argument-resolvers';
import { CsvMessageConverter } from '../../examples/payment-desk/csv-converter.js';
import { eventually, gate, serve, type Setup } from '../support/http.js';

function returning(make: (ctx) => unknown, setup?: Setup) {
  class Returning {
    @GetMapping() get(@Ctx() ctx) {
      return make(ctx);
    }
  }
  return serve(Returning, setup);
}

describe('return values', () => {
  const [JSON_TYPE, TEXT, BYTES] = [
    'application/json; charset=utf-8',
    'text/plain; charset=utf-8',
    'application/octet-stream',
  ];
  const grid: [string, (ctx) => unknown, number, string | undefined, string][] = [
    ['an object', () => ({ a: 'é' }), 200, JSON_TYPE, '{"a":"é"}'],
    ['false', () => false, 200, JSON_TYPE, 'false'],
    ['zero, later', async () => 0, 200, JSON_TYPE, '0'],
    ['maps, sets and bigints', () => ({ m: new Map([['k', new Set([1n])]]) }), 200, JSON_TYPE, '{"m":{"k":["1"]}}'],
    ['a Date', () => new Date(0), 200, JSON_TYPE, '"1970-01-01T00:00:00.000Z"'],
    ['a bigint', () => 5n, 200, JSON_TYPE, '"5"'],
    ['markup', () => '<script>', 200, TEXT, '<script>'],
    ['"redirect:"', () => 'redirect:/x', 200, TEXT, 'redirect:/x'],
    ['empty text', () => '', 200, TEXT, ''],
    ['a buffer', () => Buffer.from('b'), 200, BYTES, 'b'],
    ['a Uint8Array', () => new Uint8Array([97]), 200, BYTES, 'a'],
    ['a stream', () => Readable.from(['s']), 200, BYTES, 's'],
    ['a web stream', () => new Blob(['w']).stream(), 200, BYTES, 'w'],
    ['nothing', () => undefined, 204, undefined, ''],
    ['null', () => null, 204, undefined, ''],
    ['nothing, with a body set', (ctx) => void (ctx.body = 'set'), 200, TEXT, 'set'],
    ['nothing, with 404 set', (ctx) => void (ctx.status = 404), 404, TEXT, 'Not Found'],
    [
      'text, with a status and type set',
      (ctx) => ((ctx.status = 202), (ctx.type = 'html'), '<p>'),
      202,
      'text/html; charset=utf-8',
      '<p>',
    ],
    ['an entity', () => new ResponseEntity(202, { a: 1 }), 202, JSON_TYPE, '{"a":1}'],
    ['an empty entity', () => ResponseEntity.notFound(), 404, undefined, ''],
    [
      'an entity with a type',
      () => ResponseEntity.ok('a,b').header('Content-Type', 'text/csv'),
      200,
      'text/csv',
      'a,b',
    ],
  ];
  for (const [name, make, status, type, text] of grid) {
    it(`answers ${name}`, async () => {
      const answer = await (await returning(make)).send('/');
      expect([answer.status, answer.headers['content-type'], answer.text]).to.eql([status, type, text]);
      if (answer.headers['content-length'])
        expect(Number(answer.headers['content-length'])).to.equal(answer.bytes.length);
    });
  }

  it('leaves the returned value itself on ctx.body, for middleware to change or replace', async () => {
    const value = { a: 1 };
    const before = (app) =>
      app.use(async (ctx, next) => {
        await next();
        if (ctx.query.replace) ctx.body = `${ctx.status} ${ctx.type} ${ctx.length}`;
        else ctx.body.same = ctx.body === value;
      });
    const server = await returning((ctx) => (ctx.query.replace ? 'short' : value), { before });
    expect(await server.json('/')).to.eql({ a: 1, same: true });
    expect((await server.send('/?replace=1')).text).to.equal('200 text/plain 5');
  });

  it("leaves the response as Koa's own body setter would", async () => {
    const before = (app) =>
      app.use(async (ctx, next) => {
        await next();
        const state = [ctx.status, ctx.message, ctx.type, ctx.length, ctx.response.headers, ctx.body];
        ctx.body = state;
      });
    for (const value of ['é', '', { a: 1 }, [1], 0]) {
      for (const prepare of [() => {}, (ctx) => (ctx.status = 202)]) {
        const ours = await returning((ctx) => (prepare(ctx), value), { before });
        const koas = await returning(
          (ctx) => {
            prepare(ctx);
            ctx.body = value;
          },
          { before },
        );
        expect((await ours.send('/')).json).to.eql((await koas.send('/')).json);
      }
    }
  });

  it('takes the status from @ResponseStatus', async () => {
    class Created {
      @GetMapping() @ResponseStatus(201) get(@RequestParam() full: boolean) {
        return full ? [1] : undefined;
      }
    }
    const server = await serve(Created);
    expect(await server.send('/?full=1')).to.include({ status: 201, text: '[1]' });
    expect(await server.send('/?full=0')).to.include({ status: 201, text: '' });
    expect(await server.send('/')).to.include({ status: 400 });
  });

  it('negotiates with a bound converter, and says what is available', async () => {
    const server = await returning((ctx) => ctx.query.text ?? [{ a: '=1' }], {
      bind: (it) => it.bind(MessageConverter).to(CsvMessageConverter),
    });
    const get = (accept: string, path = '/') => server.send(path, { headers: { accept } });
    expect((await get('*/*')).headers).to.include({ 'content-type': JSON_TYPE, vary: 'Accept' });
    expect((await get('application/json;q=0.1, text/*')).text).to.equal("a\n'=1\n");
    expect((await get('application/json; charset=UTF-8')).status).to.equal(200);
    expect((await get('image/png')).json).to.include({
      status: 406,
      detail: "Header 'Accept' allows none of the available types: application/json, text/csv.",
    });
    expect((await get('application/json, */*', '/?text=t')).text).to.equal('t');
    expect((await get('application/json', '/?text=t')).text).to.equal('"t"');
  });

  it("keeps users' text as text in headers", async () => {
    const server = await returning((ctx) => ResponseEntity.created(`/a/${ctx.query.v}`).header('X-Name', ctx.query.v));
    const { headers } = await server.send(`/?v=${encodeURIComponent('渠\r\nX-Evil: 1')}`);
    expect(headers)
      .to.include({ location: '/a/%E6%B8%A0%0D%0AX-Evil:%201', 'x-name': '%E6%B8%A0%0D%0AX-Evil: 1' })
      .and.not.have.property('x-evil');
  });
});

describe('redirects and URIs', () => {
  class Redirects {
    @GetMapping('/go/{kept}')
    go(@RequestParam() to: string, @RequestParam() v: string, attributes: RedirectAttributes) {
      attributes.addAttribute('v', v).addAttribute('q', ['a&b', 2]).addAttribute('none', undefined);
      return new Redirect(to, 303);
    }
    @GetMapping('/uri')
    uri(uri: UriComponentsBuilder) {
      const base = uri.path('/a b/{x}');
      base.path('/unused');
      return base.pathSegment('{x}/?').queryParam('q', '{x}&', new Date(0), null).fragment('#').build({ x: 'ü/' });
    }
  }

  it('encodes variables and query values, and lets none change the host', async () => {
    const server = await serve(Redirects);
    const go = (to: string, v: string) => server.send(`/go/k%20?${new URLSearchParams({ to, v }).toString()}`);
    const query = 'q=a%26b&q=2';
    expect((await go('/{kept}/{v}?x=1#top', 'a/b?')).headers.location).to.equal(`/k%20/a%2Fb%3F?x=1&${query}#top`);
    expect((await go('/{v}', '/evil.test')).headers.location).to.equal(`/%2Fevil.test?${query}`);
    expect((await go('/{v}', '\\evil.test')).headers.location).to.equal(`/%5Cevil.test?${query}`);
    expect((await go('{v}', 'https://evil.test')).headers.location).to.equal(`https%3A%2F%2Fevil.test?${query}`);
    for (const [to, v] of [
      ['/{v}/evil.test', ''],
      ['/a/{v}/b', '..'],
      ['/a/.{v}/b', '.'],
      ['{v}:x', 'javascript'],
      ['/{v}/{kept}', ''],
    ]) {
      const answer = await go(to, v);
      expect([answer.status >= 400, answer.headers.location], to).to.eql([true, undefined]);
    }
    await go('https://shop.test{v}', '.evil.test');
    expect(server.errors.at(-1)!.message).to.include('variable in its scheme or host');
  });

  it('builds from the origin, trusting forwarded headers only under app.proxy', async () => {
    const server = await serve(Redirects);
    const headers = { host: 'shop.test:81', 'x-forwarded-host': 'front.test', 'x-forwarded-proto': 'https' };
    const rest = '/a%20b/%C3%BC%2F/%7Bx%7D%2F%3F?q=%7Bx%7D%26&q=1970-01-01T00%3A00%3A00.000Z#%23';
    expect((await server.send('/uri', { headers })).text).to.equal(`http://shop.test:81${rest}`);
    server.app.proxy = true;
    expect((await server.send('/uri', { headers })).text).to.equal(`https://front.test${rest}`);
    expect((await server.send('/uri', { headers: { host: 'a.test/{x}' } })).faults).to.eql(['header Host invalid']);
  });
});

describe('views', () => {
  class Pages {
    @ModelAttribute('greeting') makeGreeting(@RequestParam({ defaultValue: 'hi' }) word: string) {
      return word;
    }
    @ModelAttribute() async fill(model: Model) {
      model.addAttribute('filled', true);
    }
    @GetMapping('/{id}') page(@PathVariable({ type: Int }) id: number, model: Model) {
      model.set('next', id + 1);
      return new ModelAndView('page', { own: 1 }, 202);
    }
  }

  it('are rendered with the model and the converted path variables', async () => {
    const renderer = { render: async (view, model) => `${view} ${JSON.stringify(model)}` };
    const answer = await (
      await serve(Pages, { bind: (it) => it.bind(ViewRenderer).toConstantValue(renderer) })
    ).send('/07');
    expect([answer.status, answer.headers['content-type']]).to.eql([202, 'text/html; charset=utf-8']);
    expect(answer.text).to.equal('page {"id":7,"greeting":"hi","filled":true,"next":8,"own":1}');
  });

  it('need a renderer', async () => {
    const server = await serve(Pages);
    await server.send('/7');
    expect(server.errors[0].message).to.include('Bind a ViewRenderer');
  });
});

describe('a response that the handler takes over', () => {
  const failure = new Error('midway');
  let ended = gate();
  function* endless() {
    try {
      for (;;) yield Buffer.alloc(65536);
    } finally {
      ended.open();
    }
  }
  class Own {
    @GetMapping('/writer') async writer(out: ResponseWriter) {
      out.write('<é');
      await sleep(5);
      out.write('>');
    }
    @GetMapping('/later') later(res: ServerResponse) {
      setTimeout(() => res.end('later'), 5);
    }
    @GetMapping('/piped') piped(out: Writable) {
      return Readable.from(['a', 'b']).pipe(out);
    }
    @GetMapping('/unused') unused(res: ServerResponse) {
      res.setHeader('x-own', '1');
      return { a: 1 };
    }
    @GetMapping('/refused') refused(_out: Writable, @RequestParam() _n: number) {}
    @GetMapping('/early') early(_out: Writable) {
      throw failure;
    }
    @GetMapping('/midway') async midway(out: Writable) {
      out.write('half');
      await sleep(5);
      throw failure;
    }
    @GetMapping('/broken-source') brokenSource(out: Writable) {
      new Readable({
        read() {
          this.destroy(failure);
        },
      }).pipe(out);
    }
    @GetMapping('/after-end') afterEnd(res: ServerResponse) {
      res.end('done');
      res.write('more');
    }
    @GetMapping('/endless') endless(out: Writable) {
      return pipeline(endless(), out);
    }
    @GetMapping('/endless-pipe') endlessPipe(res: ServerResponse) {
      Readable.from(endless()).pipe(res);
    }
    @GetMapping('/hints') hints(hints: EarlyHints) {
      hints.preload('/a b.css', 'style');
      return 'page';
    }
  }
  const finished: string[] = [];
  const before = (app) =>
    app.use(async (ctx, next) => {
      ctx.set('x-earlier', 'kept');
      await next().finally(() => finished.push(ctx.path));
    });

  it('keeps earlier headers, and ends when it should', async () => {
    const server = await serve(Own, { before });
    const written = await server.send('/writer');
    expect([written.status, written.text]).to.eql([200, '<é>']);
    expect(written.headers).to.include({ 'x-earlier': 'kept', 'content-type': 'text/plain; charset=utf-8' });
    expect(await server.send('/later')).to.include({ status: 200, text: 'later' });
    expect((await server.send('/piped')).text).to.equal('ab');
    expect(await server.json('/unused')).to.eql({ a: 1 });
    expect((await server.send('/refused')).faults).to.eql(['parameter _n missing']);
    expect(server.errors).to.eql([]);
  });

  it('reports an error, and cuts off a response that had begun', async () => {
    const server = await serve(Own, { before });
    expect((await server.send('/early')).status).to.equal(500);
    expect((await server.send('/broken-source')).status).to.equal(500);
    expect(await server.send('/midway').catch((error) => error.code)).to.equal('ECONNRESET');
    expect(server.errors).to.eql([failure, failure, failure]);
    expect((await server.send('/after-end')).text).to.equal('done');
  });

  for (const path of ['/endless', '/endless-pipe']) {
    it(`lets go of ${path} when the client leaves`, async () => {
      ended = gate();
      const { socket } = await (await serve(Own, { before })).open(`GET ${path} HTTP/1.1`);
      await once(socket, 'data');
      socket.destroy();
      await ended.opened;
      await eventually(() => expect(finished).to.include(path));
    });
  }

  it('sends early hints', async () => {
    const request = http.get(`${(await serve(Own)).url}/hints`, { agent: false }, (response) => response.resume());
    const [{ statusCode, headers }] = await once(request, 'information');
    expect([statusCode, headers.link]).to.eql([103, '</a%20b.css>; rel=preload; as=style']);
    await once(request, 'close');
  });
});
