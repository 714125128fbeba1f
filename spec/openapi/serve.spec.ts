import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import Router from '@koa/router';
import { expect } from 'chai';
import { ContainerModule } from 'inversify';
import Koa from 'koa';
import { bindController, DeclarationError, KoaHandlerAdapter } from 'koa-argument-resolvers';
import { serveOpenApi } from 'koa-argument-resolvers/openapi';
import mount from 'koa-mount';
import { type Client, containerOf, listen, named, ROOT, scratchFolder } from '../support/http.js';

const info = { title: 'Orders', version: '1' };

function appOf(options = {}) {
  const container = containerOf(named('/orders'));
  const adapter = container.get(KoaHandlerAdapter);
  return { container, app: new Koa().use(serveOpenApi(adapter, { info, ...options })).use(adapter.routes()) };
}

/** Follows each of the page's links as a browser would, and gives the document. */
async function browse(server: Client, path: string) {
  const page = await server.send(path);
  expect(page.headers['content-type']).to.equal('text/html; charset=utf-8');
  const links = [...page.text.matchAll(/(?:href|src|url)="(?!data:)([^"]+)"/g)].map(
    ([, link]) => new URL(link, server.url + path),
  );
  expect(links.map(({ origin }) => origin)).to.eql(Array(5).fill(server.url));
  const answers = await Promise.all(links.map(({ pathname }) => server.send(pathname)));
  expect(answers.map(({ status }) => status)).to.eql(Array(5).fill(200));
  return answers.find(({ json }) => json)!.json;
}

describe('serveOpenApi', () => {
  it('serves the document and the page, and passes the rest on', async () => {
    const server = await listen(appOf().app);
    for (const path of ['/docs', '/docs/', '/docs?x=/a/b']) {
      expect((await browse(server, path)).paths).to.have.keys('/orders');
    }
    expect((await server.send('/orders')).text).to.equal('/orders');
    for (const path of ['/docsx', '/docs/package.json', '/docs/../package.json', '/docs/constructor']) {
      expect((await server.send(path)).status, path).to.equal(404);
    }
    expect((await server.send('/openapi.json', { method: 'POST' })).status).to.equal(404);
    expect((await server.send('/docs/start.js')).text).to.include('validatorUrl: null');
  });

  it('works under koa-mount, and names the mount as the server', async () => {
    const server = await listen(new Koa().use(mount('/a', new Koa().use(mount('/b', appOf().app)))));
    expect((await browse(server, '/a/b/docs')).servers).to.eql([{ url: '/a/b' }]);
    const atRoot = await listen(new Koa().use(mount('/a', appOf({ pagePath: '/' }).app)));
    for (const path of ['/a', '/a/']) expect((await browse(atRoot, path)).servers).to.eql([{ url: '/a' }]);
    expect((await browse(await listen(appOf({ pagePath: '/' }).app), '/')).servers).to.eql([{ url: '/' }]);
  });

  it("works beside a router's prefix, at paths of your own", async () => {
    const adapter = containerOf(named('/orders')).get(KoaHandlerAdapter);
    const app = new Koa()
      .use(serveOpenApi(adapter, { info, documentPath: '/api/spec.json', pagePath: '/api/v1/hjælp/' }))
      .use(adapter.mount(new Router({ prefix: '/api' })).routes());
    expect((await browse(await listen(app), '/api/v1/hj%C3%A6lp')).paths).to.have.keys('/api/orders');
    expect(() => serveOpenApi(adapter, { info, pagePath: 'docs' })).to.throw(DeclarationError, 'begin with /');
  });

  it('follows the container, and answers 304 until it changes', async () => {
    const { app, container } = appOf({ pagePath: false });
    const server = await listen(app);
    const headers = { 'if-none-match': (await server.send('/openapi.json')).headers.etag! };
    expect((await server.send('/openapi.json', { headers })).status).to.equal(304);
    const late = new ContainerModule((module) => bindController(module, named('/late')));
    container.load(late);
    expect((await server.json('/openapi.json', { headers })).paths).to.have.keys('/orders', '/late');
    container.unload(late);
    expect((await server.json('/openapi.json')).paths).to.have.keys('/orders');
    expect((await server.send('/docs')).status).to.equal(404);
  });

  it('keeps a title as text', async () => {
    const server = await listen(appOf({ info: { ...info, title: '</title><b>"R&D"' } }).app);
    expect((await server.send('/docs')).text).to.include('<title>&#60;/title&#62;&#60;b&#62;&#34;R&#38;D&#34;</title>');
  });

  it('says which package the page needs, and serves the document without it', async () => {
    const [folder, root] = [scratchFolder(), fileURLToPath(ROOT)];
    for (const name of ['dist', 'package.json']) cpSync(join(root, name), join(folder, name), { recursive: true });
    const modules = realpathSync(join(root, 'node_modules'));
    mkdirSync(join(folder, 'node_modules'));
    for (const name of readdirSync(modules).filter((it) => it !== 'swagger-ui-dist')) {
      symlinkSync(join(modules, name), join(folder, 'node_modules', name), 'junction');
    }
    const program = `
      import { Container } from 'inversify';
      import Koa from 'koa';
      import { KoaHandlerAdapter, webModule } from 'koa-argument-resolvers';
      import { serveOpenApi } from 'koa-argument-resolvers/openapi';
      const container = new Container();
      container.load(webModule({ controllers: [] }));
      const app = new Koa().use(serveOpenApi(container.get(KoaHandlerAdapter), { info: { title: 't', version: '1' } }));
      const server = app.listen(0, '127.0.0.1', async () => {
        const get = (path) => fetch('http://127.0.0.1:' + server.address().port + path);
        const page = await get('/docs');
        console.log((await get('/openapi.json')).status, page.status, await page.text());
        process.exit();
      });`;
    writeFileSync(join(folder, 'main.js'), program);
    const { stdout } = await promisify(execFile)(process.execPath, ['main.js'], { cwd: folder, env: {} });
    expect(stdout).to.match(/^200 501 .*npm install swagger-ui-dist/);
  });
});
