import { expect } from 'chai';
import {
  GetMapping,
  PathVariable,
  PutMapping,
  Properties,
  RequestMapping,
  RequestParam,
  RestController,
  UseMiddleware,
} from 'koa-argument-resolvers';
import { mountError, named, serve } from '../support/http.js';
import { eachWay, tagging } from './support.js';

eachWay('the route table', (start) => {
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

  it('fills in placeholders', async () => {
    @RestController('/${base}')
    class Placed {
      @GetMapping('/${item:x}/{id:${digits}}') one(@PathVariable() id: string) {
        return id;
      }
      @GetMapping('${aliases}') many() {
        return 'many';
      }
    }
    const server = await start(Placed, { properties: { base: 'api/v1', digits: '\\d{2}', aliases: ['/a', '/b'] } });
    const expected = {
      '/api/v1/x/12': '12',
      '/api/v1/x/1': 'next',
      '/$zzz/x/12': 'next',
      '/api/v1/a': 'many',
      '/api/v1/b': 'many',
    };
    for (const [path, text] of Object.entries(expected)) expect((await server.send(path)).text, path).to.equal(text);
  });

  it('takes an empty placeholder, and one with slashes of its own', async () => {
    @RestController('/${base}')
    class Placed extends named('/x') {}
    for (const [base, path] of [
      ['', '/x'],
      ['/api', '/api/x'],
      ['/api/', '/api/x'],
    ])
      expect((await (await start(Placed, { properties: { base } })).send(path)).text, base).to.equal('/x');
  });

  it("joins a class's @RequestMapping to its methods' mappings", async () => {
    @RequestMapping(['/a', '/b'], { method: 'POST', consumes: 'text/csv', produces: 'text/html', headers: 'X-On' })
    class Shared {
      @RequestMapping('/same') same() {
        return 'same';
      }
      @PutMapping('/own', { consumes: 'text/plain', produces: 'text/css', params: 'q' }) own() {
        return 'own';
      }
    }
    class Heir extends Shared {}
    const server = await start(Heir);
    const send = (method, path, type, headers: object = { 'x-on': '1' }) =>
      server.send(path, { method, body: 'x', headers: { 'content-type': type, ...headers } });
    expect((await send('POST', '/b/same', 'text/csv')).headers['content-type']).to.match(/^text\/html/);
    expect((await send('PUT', '/a/same', 'text/csv')).status).to.equal(405);
    expect((await send('POST', '/a/same', 'text/plain')).status).to.equal(415);
    expect((await send('PUT', '/a/own?q', 'text/plain')).headers['content-type']).to.match(/^text\/css/);
    expect((await send('PUT', '/a/own', 'text/plain', {})).faults).to.eql([
      'parameter q unmet-condition',
      'header X-On unmet-condition',
    ]);
  });
});

describe('a placeholder in a path', () => {
  it('stops the mount where it has no value', () => {
    expect(mountError(named('/${base}')).message).to.include("There is no property 'base'");
  });

  it('follows the properties', async () => {
    const server = await serve(named('/${base}'), { properties: { base: 'old' } });
    server.container.unbind(Properties);
    server.container.bind(Properties).toConstantValue(new Properties({ base: 'new' }));
    expect([(await server.send('/old')).status, (await server.send('/new')).status]).to.eql([404, 200]);
  });
});
