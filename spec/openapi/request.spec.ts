import { expect } from 'chai';
import {
  Field,
  GetMapping,
  Int,
  ModelAttribute,
  MultipartFile,
  Pageable,
  PageableDefault,
  PathVariable,
  PostMapping,
  PutMapping,
  RequestBody,
  RequestParam,
} from 'koa-argument-resolvers';
import SwaggerClient from 'swagger-client';
import { z } from 'zod';
import { byOpenApiFetch, bySwaggerClient } from './grid/clients.js';
import { documentOf, expectValid, faultsOf, serveDescribed } from './support.js';

const FORM = 'application/x-www-form-urlencoded';
const MULTIPART = 'multipart/form-data';

const placesOf = ({ parameters = [] as any[] }) =>
  parameters.map((it) => `${it.in} ${it.name}${it.required ? '!' : ''}`).join(', ');

describe('Requests in the document', () => {
  it("have each of a model's fields at its source", async () => {
    class Change {
      @Field({ type: Int, from: 'path' }) id?: number;
      @Field({ name: 'X-Tenant', from: 'header', required: true }) tenant!: string;
      @Field({ from: 'cookie', description: 'Colours.', deprecated: true }) theme?: string;
      @Field({ from: 'query' }) dry?: boolean;
      @Field({ readOnly: true }) owner?: string;
      @Field() title?: string;
    }
    class Changes {
      @PostMapping('/form/{id}') form(@ModelAttribute() change: Change) {
        return change;
      }
      @PostMapping('/query/{id}') query(@ModelAttribute({ from: 'query' }) change: Change) {
        return change;
      }
      @PostMapping('/json/{id}') json(@RequestBody() change: Change) {
        return change;
      }
    }
    const { document, url } = await serveDescribed(Changes);
    await expectValid(document);
    const [form, query, json] = Object.values<any>(document.paths).map(({ post }) => post);
    const common = 'path id!, header X-Tenant!, cookie theme, query dry';
    expect([form, query, json].map(placesOf)).to.eql([common, `${common}, query title`, common]);
    expect(form.parameters[2]).to.include({ description: 'Colours.', deprecated: true });
    expect(form.requestBody.content[FORM].schema.properties).to.have.keys('title');
    expect(document.components.schemas.Change.properties).to.have.keys('owner', 'title');
    const parameters = { id: 7, 'X-Tenant': 't', theme: 'dark', dry: true, title: 'T' };
    for (const [path, { post }] of Object.entries<any>(document.paths)) {
      const body = post.requestBody && { title: 'T' };
      const { text } = await bySwaggerClient(document, url, 'POST', path, { parameters, body });
      expect(JSON.parse(text), path).to.eql({ id: 7, tenant: 't', theme: 'dark', dry: true, title: 'T' });
    }
  });

  it("have the fields of a union's branches, and a map's keys", () => {
    const search = z.discriminatedUnion('by', [
      z.object({ by: z.literal('name'), value: z.string(), exact: z.boolean() }),
      z.object({ by: z.literal('age'), value: z.number() }),
    ]);
    class Search {
      @GetMapping('/union') union(@ModelAttribute({ type: search }) _search: any) {}
      @GetMapping('/map') map(@ModelAttribute({ type: z.record(z.string(), z.number()) }) _counts: any) {}
    }
    const { paths } = documentOf(Search);
    expect(placesOf(paths['/union'].get)).to.equal('query by!, query value!, query exact');
    expect(paths['/union'].get.parameters.slice(0, 2).map(({ schema }) => schema)).to.eql([
      { type: 'string', enum: ['name', 'age'] },
      { anyOf: [{ type: 'string' }, { type: 'number' }] },
    ]);
    expect(paths['/map'].get.parameters[0]).to.include({ style: 'form', explode: true });
  });

  it('say what an optional nested model needs once it is begun', async () => {
    class PostalAddress {
      @Field({ required: true }) city!: string;
      @Field() zip?: string;
    }
    class Resident {
      @Field() home?: PostalAddress;
    }
    class People {
      @GetMapping('/') find(_person: Resident) {}
      @PostMapping('/') add(_person: Resident) {}
    }
    const { document, call } = await serveDescribed(People);
    const { get, post } = document.paths['/'];
    expect(get.parameters.map(({ description }) => description)).to.eql([undefined, 'It needs `home.city` beside it.']);
    for (const form of ['', 'home.zip=1', 'home.zip=1&home.city=Oslo']) {
      const sent = Object.fromEntries(new URLSearchParams(form));
      const isValid = faultsOf(document, post.requestBody.content[FORM].schema, sent).length === 0;
      expect((await call('/', { form })).status, form).to.equal(isValid ? 204 : 400);
    }
  });

  it('have a body of the types that the route consumes', () => {
    class Note {
      @Field() text?: string;
    }
    class Notes {
      @PostMapping('/any') any(_note: Note) {}
      @PostMapping('/multipart', { consumes: MULTIPART }) multipart(_note: Note) {}
      @PostMapping('/both', { consumes: [FORM, MULTIPART] }) both(@RequestParam('text') _text: string) {}
      @PostMapping('/not-form', { consumes: `!${FORM}` }) notForm(_note: Note) {}
      @PostMapping('/not-pdf', { consumes: '!application/pdf' }) notPdf(@RequestBody() _bytes: Buffer) {}
      @PostMapping('/json', { consumes: ['application/json', FORM] }) json(@RequestBody() _note: Note) {}
    }
    const bodies = Object.values<any>(documentOf(Notes).paths).map(({ post }) => post.requestBody);
    expect(bodies.map(({ content }) => Object.keys(content))).to.eql([
      [FORM],
      [MULTIPART],
      [FORM, MULTIPART],
      [MULTIPART],
      ['application/octet-stream'],
      ['application/json', FORM],
    ]);
    expect(bodies[4].description).to.equal('It cannot be `application/pdf`.');
  });

  it('carry files beside fields', async () => {
    const album = z.object({ cover: z.file().max(100), tags: z.array(z.string()), size: z.object({ w: z.int() }) });
    class Albums {
      @PostMapping('/', { operationId: 'add' })
      async add(@ModelAttribute({ type: album }) given: any, @RequestParam('more', { type: [MultipartFile] }) more) {
        return { ...given, cover: await given.cover.text(), more: more.length };
      }
    }
    const { document, url } = await serveDescribed(Albums);
    const file = new File(['bytes'], 'a.txt');
    const requestBody = { cover: file, tags: ['a,b', 'c'], 'size.w': 3, more: [file, file] };
    const { body } = await SwaggerClient.execute({ spec: document, operationId: 'add', baseURL: url, requestBody });
    expect(body).to.eql({ cover: 'bytes', tags: ['a,b', 'c'], size: { w: 3 }, more: 2 });
  });

  it('have the parameters of a page', () => {
    class Lists {
      @GetMapping('/') list(@PageableDefault({ sortable: ['name'] }) _page: Pageable) {}
    }
    const { get } = documentOf(Lists).paths['/'];
    expect(placesOf(get)).to.equal('query page, query size, query sort');
    expect(get.responses).to.have.property('400');
  });

  class Owner {
    @Field({ name: 'first_name', required: true }) firstName!: string;
  }
  class Card {
    @Field({ type: Int, required: true, from: 'path' }) id!: number;
    @Field({ required: true, readOnly: true }) created!: Date;
    @Field({ writeOnly: true }) pin?: string;
    @Field({ pattern: 'MM/yyyy/dd' }) expires?: Date;
    @Field() limit?: bigint;
    @Field({ type: Owner, nullable: true }) deputy?: Owner | null;
    @Field({ type: [Owner] }) owners?: Owner[];
  }

  for (const strict of [false, true]) {
    it(`take back what a GET gave${strict ? ', where JSON is strict' : ''}`, async () => {
      const created = new Date(0);
      let stored: Card = { id: 1, created, pin: '1', expires: created, limit: 2n ** 60n, deputy: null, owners: [] };
      stored.owners!.push({ firstName: 'Ada' });
      class Cards {
        @GetMapping('/{id}', { responses: { 200: Card } }) show(@PathVariable('id') _id: string) {
          return stored;
        }
        @PutMapping('/{id}', { responses: { 200: Card } }) replace(@RequestBody() card: Card) {
          return (stored = Object.assign(card, { created }));
        }
      }
      const json = strict ? ({ coerce: false, unknownFields: 'refuse' } as const) : {};
      const { document, url, call } = await serveDescribed(Cards, { json });
      const { schema } = document.paths['/{id}'].put.requestBody.content['application/json'];
      const { json: body } = await call('/1', {}, '/{id}');
      expect(faultsOf(document, schema, body)).to.eql([]);
      for (const client of [bySwaggerClient, byOpenApiFetch]) {
        const { text } = await client(document, url, 'PUT', '/{id}', { parameters: { id: 1 }, body });
        expect(JSON.parse(text)).to.eql(body);
      }
      const more = { ...body, owners: [{ first_name: 'A', age: 1 }] };
      expect(faultsOf(document, schema, more).length > 0).to.equal(strict);
      expect((await call('/1', { method: 'PUT', json: more }, '/{id}')).status).to.equal(strict ? 400 : 200);
    });
  }
});
