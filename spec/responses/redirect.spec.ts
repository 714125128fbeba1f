import { expect } from 'chai';
import { GetMapping, Redirect, RedirectAttributes, RequestParam, UriComponentsBuilder } from 'koa-argument-resolvers';
import { serve } from '../support/http.js';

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
