import { expect } from 'chai';
import { GetMapping, PathVariable, PostMapping, RequestMapping, RestController } from 'koa-argument-resolvers';
import { mountError } from '../support/http.js';
import { adapterOf, eachWay } from './support.js';

function mapped(...options: object[]) {
  class Mapped {}
  options.forEach((option, index) => {
    Mapped.prototype[`m${index}`] = () => String(index);
    GetMapping('/', option)(Mapped.prototype, `m${index}`, {});
  });
  return Mapped;
}

eachWay('conditions', (start) => {
  for (const [condition, holdsFor] of Object.entries({
    a: ['', '1', '2'],
    '!a': [undefined],
    'a=1': ['1'],
    'a = ': [''],
    'a!=1': [undefined, '', '2'],
  })) {
    it(`holds ${condition} against the query and against headers`, async () => {
      const [query, header] = [
        await start(mapped({ params: condition })),
        await start(mapped({ headers: condition.toUpperCase() })),
      ];
      for (const value of [undefined, '', '1', '2']) {
        const status = (holdsFor as unknown[]).includes(value) ? 200 : 400;
        expect((await query.send(value === undefined ? '/?A=1' : `/?a=${value}`)).status, value).to.equal(status);
        expect((await header.send('/', { headers: value === undefined ? {} : { a: value } })).status, value).to.equal(
          status,
        );
      }
    });
  }

  it('decodes the query, and takes the first of a repeated value', async () => {
    const server = await start(mapped({ params: 'to do=é=1' }, { headers: 'constructor' }, {}));
    const expected = {
      '?to+do=%C3%A9%3D1&to+do=x': '0',
      '?to+do=x&to+do=%C3%A9=1': '2',
      '?to+do=%E9&%': '2',
      '??to+do=%C3%A9=1': '2',
    };
    for (const [query, text] of Object.entries(expected))
      expect((await server.send(`/${query}`)).text, query).to.equal(text);
  });

  it('prefers the query to headers, more conditions to fewer, a value to none, and then the first declared', async () => {
    const server = await start(
      mapped({}, { headers: ['H', 'I'] }, { params: 'a' }, { params: 'b' }, { params: 'a=1' }, { params: ['a', 'c'] }),
    );
    const expected = { '': '1', a: '2', b: '3', 'b&a': '2', 'a=1': '4', 'a=1&c': '5' };
    for (const [query, text] of Object.entries(expected))
      expect((await server.send(`/?${query}`, { headers: { h: '1', i: '1' } })).text, query).to.equal(text);
    expect((await server.send('/')).text).to.equal('0');
  });

  it('lets Accept choose only among the most demanding that suit it', async () => {
    const server = await start(mapped({ produces: 'text/html' }, { params: 'a', produces: 'text/csv' }));
    const chosen = async (accept: string) => (await server.send('/?a', { headers: { accept } })).text;
    expect([await chosen('text/html, text/csv;q=0.1'), await chosen('text/html')]).to.eql(['1', '0']);
  });

  it('varies by the headers that were asked about, whichever handler answers', async () => {
    class Versions {
      @GetMapping('/v/{id}') first() {
        return { v: 1 };
      }
      @GetMapping('/v/{key}', { headers: 'X-Version=2' }) second(@PathVariable() key: string) {
        return { key };
      }
      @GetMapping('/v/beta', { headers: 'X-Beta' }) beta() {
        return { beta: true };
      }
      @PostMapping('/v/{id}', { headers: 'X-Other' }) post() {}
    }
    const server = await start(Versions);
    for (const [path, headers, json, vary] of [
      ['/v/7', {}, { v: 1 }, 'X-Version'],
      ['/v/7', { 'x-version': '2' }, { key: '7' }, 'X-Version'],
      ['/v/beta', {}, { v: 1 }, 'X-Beta, X-Version'],
    ] as const) {
      const answer = await server.send(path, { headers });
      expect([answer.json, answer.headers.vary?.replace(/, Accept$/, '')]).to.eql([json, vary]);
    }
  });

  it('names what is unmet, and does not repeat what was sent', async () => {
    const server = await start(mapped({ headers: 'X-Version=1' }, { headers: 'X-Version=2' }, { params: ['a', 'b'] }));
    const { status, json, headers } = await server.send('/', { headers: { 'x-version': 'mine' } });
    expect([status, json.detail, headers.vary]).to.eql([400, "Header 'X-Version' must be '1' or '2'.", 'X-Version']);
    expect(json.errors).to.eql([
      {
        source: 'header',
        name: 'X-Version',
        code: 'unmet-condition',
        expected: 'X-Version=1 or X-Version=2',
        message: "must be '1' or '2'",
      },
    ]);
    expect((await server.send('/', { method: 'PUT' })).status).to.equal(405);
  });
});

describe('declared conditions', () => {
  for (const [options, message] of [
    [[{ headers: ['A=1', 'B'] }, { headers: ['b', 'a=1'] }], 'is already mapped to Mapped.m0'],
    [[{ params: ['a', '!a'] }], 'No request can meet both a and !a'],
    [[{ params: ['a=1', 'a=2'] }], 'No request can meet both a=1 and a=2'],
    [[{ headers: ['A!=1', 'a=1'] }], 'No request can meet both a=1 and A!=1'],
    [[{ params: '!a=1' }], 'cannot be read'],
    [[{ params: 'a==1' }], 'cannot be read'],
    [[{ params: '' }], 'cannot be read'],
    [[{ headers: 'X-Version: 2' }], 'cannot be read'],
    [[{ headers: 'Accept=text/csv' }], 'Use produces'],
  ] as const) {
    it(`stop the mount: ${JSON.stringify(options)}`, () => {
      expect(mountError(mapped(...options)).message).to.include(message);
    });
  }

  it('are shown by explain()', () => {
    expect(adapterOf(mapped({ params: '!a', headers: 'X-Version=2' })).explain()).to.include(
      'GET / [query !a] [header X-Version=2]',
    );
  });
});

eachWay("a base class's options", (start) => {
  it('stand, however the subclass gives its path, unless it replaces them', async () => {
    @RequestMapping('/base', { headers: 'X-Tenant', produces: 'text/csv' })
    class Base {
      @GetMapping() get() {
        return 'a';
      }
    }
    @RequestMapping('/mapped')
    class Mapped extends Base {}
    @RestController('/marked')
    class Marked extends Base {}
    @RestController('/own', { produces: 'text/html' })
    class Own extends Base {}
    const server = await start([Mapped, Marked, Own]);
    for (const [path, type] of Object.entries({ '/mapped': 'text/csv', '/marked': 'text/csv', '/own': 'text/html' })) {
      expect((await server.send(path)).status).to.equal(400);
      expect((await server.send(path, { headers: { 'x-tenant': 'a' } })).headers['content-type']).to.include(type);
    }
  });
});
