import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import Router from '@koa/router';
import { type } from 'arktype';
import { expect } from 'chai';
import {
  Field,
  GetMapping,
  Int,
  KoaHandlerAdapter,
  PostMapping,
  RequestBody,
  RequestParam,
} from 'koa-argument-resolvers';
import { openApiDocument } from 'koa-argument-resolvers/openapi';
import * as v from 'valibot';
import { z } from 'zod';
import { paymentDesk } from '../../examples/payment-desk/app.js';
import { conformanceApp } from '../conformance/app.js';
import { containerOf, listen, ROOT, scratchFolder } from '../support/http.js';
import { expectValid } from './support.js';

describe('OpenAPI', () => {
  it('describes the conformance app in a valid document', async () => {
    const document = await (await listen(conformanceApp())).json('/openapi.json');
    await expectValid(document);
    const { paths, components } = document;
    const integer = { type: 'integer' };
    expect(paths['/test'].get.parameters).to.eql([
      { name: 'x-chnl', in: 'header', required: false, description: 'The sales channel.', schema: { type: 'string' } },
    ]);
    expect(paths['/param/expression'].get.parameters).to.eql([
      { name: 'eu-size', in: 'query', required: false, schema: { ...integer, default: 50 } },
    ]);
    expect(paths['/param/ints-default'].get.parameters[0]).to.deep.include({
      style: 'form',
      explode: true,
      schema: { type: 'array', items: integer, default: [1, 2] },
    });
    expect(paths['/path/digits/{code}'].get.parameters[0].schema.pattern).to.equal('^(?:[0-9]+)$');
    expect(paths['/path/optional'].get.parameters).to.equal(undefined);
    expect(paths['/model/person'].get.parameters.map(({ name }) => name).join(' ')).to.equal(
      'name age active color tags address.city address.zip items attrs',
    );
    expect(paths['/body/valid'].post.requestBody.content['application/json'].schema).to.eql({
      type: 'object',
      properties: { name: { type: 'string', minLength: 2, maxLength: 20 }, age: { ...integer, minimum: 18 } },
      required: ['name', 'age'],
    });
    expect(paths['/part/json'].post.requestBody.content['multipart/form-data'].schema.properties.file.format).to.equal(
      'binary',
    );
    expect(paths['/model/upload'].post.requestBody.content['multipart/form-data'].schema.properties).to.have.keys(
      'title',
      'file',
    );
    expect(paths['/body/person'].put.responses).to.have.keys('200', '400', '413', '415');
    expect(paths['/matrix/cars/{car}'].get['x-matrix-variables'].map(({ name }) => name)).to.eql(['color', 'year']);
    expect(components.schemas.Person.properties.items).to.eql({
      type: 'array',
      items: { $ref: '#/components/schemas/Item' },
    });
  });

  it('describes schemas, wire names, responses and a prefix', async () => {
    const tree: any = z.object({ id: z.string(), at: z.date(), kids: z.lazy(() => z.array(tree)) });
    class Renamed {
      @Field({ name: 'wire', type: Int, required: true }) property!: number;
    }
    class Things {
      @PostMapping('/zod', { returns: tree }) zod(@RequestBody({ type: tree }) _body) {}
      @PostMapping('/valibot') valibot(
        @RequestBody({ type: v.object({ n: v.pipe(v.number(), v.integer(), v.minValue(1)) }) }) _body,
      ) {}
      @GetMapping('/ark') ark(
        @RequestParam('n', { type: type('number > 1') }) _n,
        @RequestParam('d', { type: z.number().default(2) }) _d,
      ) {}
      @PostMapping('/renamed', { returns: Renamed, consumes: 'application/json' }) renamed(
        @RequestBody() _body: Renamed,
      ) {}
      @PostMapping('/renamed', { consumes: 'text/plain' }) text(@RequestBody() _body: string) {}
    }
    const adapter = containerOf(Things).get(KoaHandlerAdapter);
    adapter.mount(new Router({ prefix: '/:tenant' }));
    const document: any = openApiDocument(adapter, { info: { title: 't', version: '1' } });
    await expectValid(document);
    const bodyOf = (path) => document.paths[`/{tenant}${path}`].post.requestBody.content;
    expect(bodyOf('/zod')['application/json'].schema.properties).to.deep.include({
      id: { type: 'string' },
      at: { type: 'string', format: 'date-time' },
    });
    expect(bodyOf('/valibot')['application/json'].schema.properties.n).to.eql({ type: 'integer', minimum: 1 });
    expect(document.paths['/{tenant}/ark'].get.parameters.map(({ name, required }) => [name, required])).to.eql([
      ['tenant', true],
      ['n', true],
      ['d', false],
    ]);
    expect(bodyOf('/renamed')).to.have.keys('application/json', 'text/plain');
    expect([document.components.schemas.Renamed.required, document.components.schemas.RenamedOutput.required]).to.eql([
      ['wire'],
      ['property'],
    ]);
  });

  it('gives a generated client that compiles and calls the example', async function () {
    this.timeout(120_000);
    const server = await listen(paymentDesk().app);
    const document = await server.json('/openapi.json');
    await expectValid(document);
    const generator = createRequire(new URL('spec/client-generator/', ROOT));
    const { default: generate, astToString } = generator('openapi-typescript');
    const base = fileURLToPath(new URL('build/generated', ROOT));
    mkdirSync(base, { recursive: true });
    const folder = scratchFolder(base);
    writeFileSync(join(folder, 'api.d.ts'), astToString(await generate(document)));
    writeFileSync(join(folder, 'client.ts'), readFileSync(new URL('spec/fixtures/generated-client.ts', ROOT)));
    const run = (...args: string[]) =>
      promisify(execFile)(process.execPath, args, { cwd: folder }).catch((error) =>
        expect.fail(error.stdout + error.stderr),
      );
    await run(
      generator.resolve('typescript/bin/tsc'),
      '--strict',
      '--skipLibCheck',
      '--module',
      'nodenext',
      '--target',
      'es2022',
      '--types',
      'node',
      'client.ts',
    );
    const { stdout } = await run('client.js', server.url);
    expect(JSON.parse(stdout)).to.eql({ channel: 'google', cents: 1250, listed: 1, fault: 'size' });
  });
});
