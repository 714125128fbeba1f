import { expect } from 'chai';
import { GetMapping, PathVariable } from 'koa-argument-resolvers';
import { named } from '../support/http.js';
import { eachWay } from './support.js';

eachWay('paths', (start) => {
  it('takes the most specific route, whatever the order declared', async () => {
    const paths = [
      '/{*rest}',
      '/a/*rest',
      '/{x}/{y}',
      '/{x}/b',
      '/a/:y',
      '/a/{n:\\d{2}}',
      '/a/{name}.json',
      '/a/b',
      '/',
      '/a/{x}/{y}',
      '/{x}/c/d',
    ];
    const server = await start(named(...paths));
    const expected = {
      '/a/b': '/a/b',
      '/a/12': '/a/{n:\\d{2}}',
      '/a/123': '/a/:y',
      '/a/x.json': '/a/{name}.json',
      '/z/b': '/{x}/b',
      '/z/z': '/{x}/{y}',
      '/a/c/d': '/{x}/c/d',
      '/a/1/2/3': '/a/*rest',
      '/z': '/{*rest}',
      '/': '/',
    };
    for (const [path, route] of Object.entries(expected)) expect((await server.send(path)).text, path).to.equal(route);
  });

  it('splits a segment with several variables', async () => {
    class Files {
      @GetMapping([
        '/jar/{name:[a-z-]+}-{version:\\d\\.\\d}{ext:\\.[a-z]+}',
        '/f/:name.:ext',
        '/tree/{*rest}',
        '/o/{order-id}:cancel',
      ])
      all(@PathVariable() all: Map<string, string>) {
        return all;
      }
    }
    const server = await start(Files);
    expect(await server.json('/jar/my-lib-3.0.jar')).to.eql({ name: 'my-lib', version: '3.0', ext: '.jar' });
    expect(await server.json('/f/a%20b.tar.gz')).to.eql({ name: 'a b.tar', ext: 'gz' });
    expect(await server.json('/tree/a/b%2Fc')).to.eql({ rest: 'a/b/c' });
    expect(await server.json('/o/7:cancel')).to.eql({ 'order-id': '7' });
    expect((await server.send('/f/%E9.txt')).status).to.equal(400);
  });

  it('matches literals that need escaping', async () => {
    const server = await start(named('/渠道/a b', '/c++/(x)!'));
    expect((await server.send('/%e6%b8%a0%E9%81%93/a%20b')).text).to.equal('/渠道/a b');
    expect((await server.send('/c++/(x)!')).text).to.equal('/c++/(x)!');
  });

  it('minds letter case and a trailing slash unless told not to, and passes on what it does not match', async () => {
    const strict = await start(named('/users', '/dir/'));
    for (const path of ['/Users', '/users/', '//users', '/dir', '/other'])
      expect((await strict.send(path)).text).to.equal('next');
    expect((await strict.send('/dir/')).text).to.equal('/dir/');
    const lenient = await start(named('/users', '/dir/'), { ignoreCase: true, ignoreTrailingSlash: true });
    for (const path of ['/Users', '/users/']) expect((await lenient.send(path)).text).to.equal('/users');
    expect((await lenient.send('/dir')).text).to.equal('/dir/');
  });

  it('keeps apart patterns that differ in letter case alone', async () => {
    const server = await start(named('/n/{x:\\d+}', '/N/{x:\\D+}'), { ignoreCase: true });
    expect([(await server.send('/n/1')).text, (await server.send('/n/a')).text]).to.eql(['/n/{x:\\d+}', '/N/{x:\\D+}']);
  });
});
