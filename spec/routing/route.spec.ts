import { expect } from 'chai';
import {
  DeleteMapping,
  GetMapping,
  HeadMapping,
  OptionsMapping,
  PatchMapping,
  PathVariable,
  PostMapping,
  PutMapping,
  RequestBody,
  RequestMapping,
  RestController,
} from 'koa-argument-resolvers';
import { eachWay } from './support.js';

eachWay('the choice of a handler', (start) => {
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

  it('chooses by Accept across paths, and says so in Vary', async () => {
    class Pages {
      @GetMapping('/a/{id}') any() {
        return { any: true };
      }
      @GetMapping('/a/{key}', { produces: 'text/csv' }) csv(@PathVariable() key: string) {
        return key;
      }
      @GetMapping('/b/c', { produces: 'text/html' }) html() {
        return '<p>';
      }
      @GetMapping('/b/{x}', { produces: 'application/json' }) json() {
        return {};
      }
    }
    const server = await start(Pages);
    for (const [path, accept, text] of [
      ['/a/1', 'text/csv', '1'],
      ['/a/1', 'application/json', '{"any":true}'],
      ['/b/c', 'text/html', '<p>'],
      ['/b/c', 'application/json', '{}'],
    ]) {
      const answer = await server.send(path, { headers: { accept } });
      expect([answer.text, answer.headers.vary]).to.eql([text, 'Accept']);
    }
    const refused = await server.send('/b/c', { headers: { accept: 'image/png' } });
    expect([refused.status, refused.headers.vary]).to.eql([406, 'Accept']);
  });
});
