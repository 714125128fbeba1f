import { type } from 'arktype';
import { expect } from 'chai';
import {
  Field,
  Int,
  mapOf,
  ModelAttribute,
  MultipartFile,
  PostMapping,
  recordOf,
  RequestBody,
  RequestMapping,
  setOf,
} from 'koa-argument-resolvers';
import * as v from 'valibot';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { Address, Person } from '../conformance/models.js';
import { echo, multipart, serve } from '../support/http.js';

describe('the data binder', () => {
  class Base {
    @Field({ name: 'user_name' }) name: string = 'anon';
    @Field({ type: Int }) size = 20;
    role = 'guest';
  }
  class Category extends Base {
    @Field() _id?: string;
    @Field() id?: string;
    @Field() active: boolean = true;
    @Field({ type: [() => Category] }) children?: Category[];
    @Field({ type: setOf(Int) }) codes?: Set<number>;
    @Field({ type: recordOf(Int) }) counts?: Record<string, number>;
    @Field({ type: mapOf(Address) }) places?: Map<string, Address>;
    @Field({ type: String, nullable: true }) note?: string | null;
    @Field({ type: Date, pattern: 'dd.MM.yyyy' }) since?: Date;
  }
  let seen: any;
  class Binder {
    @RequestMapping('/form') form(category: Category) {
      seen = category;
    }
    @PostMapping('/json') json(@RequestBody() category: Category) {
      seen = category;
    }
  }
  const make = <T extends object>(Type: new () => T, fields: Partial<T>) => Object.assign(new Type(), fields);

  it('makes the same instances from a query, a form, multipart and JSON', async () => {
    const server = await serve(Binder);
    const form =
      'user_name=a&name=no&role=admin&size=&children[0].children[0].size=1&codes=1,1,2&counts[a.b]=3&places.home.zip=4&since=01.02.2024';
    const json = {
      user_name: 'a',
      name: 'no',
      role: 'admin',
      size: null,
      children: [{ children: [{ size: 1 }] }],
      codes: [1, 1, '2'],
      counts: { 'a.b': 3 },
      places: { home: { zip: 4 } },
      since: '01.02.2024',
    };
    const parts = [...new URLSearchParams(form)].map(([name, value]) => [`name="${name}"`, value]);
    const expected = make(Category, {
      name: 'a',
      children: [make(Category, { children: [make(Category, { size: 1 })] })],
      codes: new Set([1, 2]),
      counts: { 'a.b': 3 },
      places: new Map([['home', make(Address, { zip: 4 })]]),
      since: new Date('2024-02-01'),
    });
    for (const [path, options] of [
      [`/form?${form}`],
      ['/form', { form }],
      ['/form', multipart(parts)],
      ['/json', { json }],
    ] as const) {
      seen = undefined;
      await server.send(path, options);
      expect(seen).to.eql(expected);
      expect([seen, seen.children[0].children[0], seen.places.get('home')].map((it) => it.constructor)).to.eql([
        Category,
        Category,
        Address,
      ]);
    }
  });

  it('tells markers from fields, and keeps null only where asked', async () => {
    const server = await serve(Binder);
    await server.send('/form?_id=1&!id=2&_active=&_codes=&_user_name=&_size=&size=3&_unknown=');
    expect(seen).to.eql(
      make(Category, { _id: '1', id: '2', active: false, codes: new Set(), name: undefined, size: 3 }),
    );
    await server.send('/json', { json: { note: null, id: null } });
    expect([seen.note, seen.id]).to.eql([null, undefined]);
  });

  it('touches no prototype', async () => {
    const server = await serve(Binder);
    await server.send(
      '/form?__proto__.x=1&counts[__proto__]=1&places[__proto__].zip=1&children[0].__proto__.x=1&constructor[prototype][x]=1',
    );
    expect(Object.entries(seen.counts)).to.eql([['__proto__', 1]]);
    expect([({} as any).x, ({} as any).zip, seen.x, seen.children[0].x]).to.eql(Array(4).fill(undefined));
  });

  it('names each path that does not fit', async () => {
    const server = await serve(echo(ModelAttribute({ type: Person })));
    const faults = async (query: string) =>
      (await server.send(`/?${query}`)).faults.map((it) => it.replace('parameter ', ''));
    expect(await faults('age=x&address=x&items[1].qty=x&name[a]=1')).to.eql([
      'name invalid',
      'age invalid',
      'address invalid',
      'items[1].qty invalid',
    ]);
    expect(await faults('tags[1]=b')).to.eql(['tags[0] missing']);
    expect(await faults('tags=a&tags[0]=b&items[01].sku=a')).to.eql(['tags invalid', 'items invalid']);
    for (const key of ['items[].sku', 'items[0', 'address..city'])
      expect(await faults(`${key}=a`)).to.eql([`${key} malformed`]);
    expect(await server.json('/?other[=1&=2&[=3&address=')).to.eql({ value: {} });
  });

  it('requires a field, binds files, and runs a schema in a field', async () => {
    class Claim {
      @Field({ required: true }) title!: string;
      @Field({ type: [MultipartFile] }) scans?: MultipartFile[];
      @Field({ type: [z.number().refine(async (n) => n > 1)] }) scores?: number[];
    }
    const server = await serve(echo(ModelAttribute({ type: Claim })));
    const { value } = await server.json(
      '/?title=t&scores=2,3',
      multipart([
        ['name="scans[]"; filename="b"', '1'],
        ['name="scans[]"; filename="a"', '22'],
      ]),
    );
    expect([value.scores, value.scans.map(({ filename, size }) => filename + size)]).to.eql([
      [2, 3],
      ['b1', 'a2'],
    ]);
    expect((await server.send('/?scores=2,1&scans=a.pdf')).faults).to.eql([
      'parameter title missing',
      'parameter scans[0] invalid',
      'parameter scores[1] constraint',
    ]);
  });
});

describe('a schema as the type', () => {
  const schemas = {
    zod: z.object({
      page: z.number(),
      tags: z.array(z.string()),
      on: z.boolean().optional(),
      at: z.date().optional(),
      big: z.bigint().optional(),
      code: z.string().optional(),
      rows: z.array(z.object({ n: z.number() })).optional(),
    }),
    valibot: v.object({
      page: v.number(),
      tags: v.array(v.string()),
      on: v.optional(v.boolean()),
      at: v.optional(v.date()),
      big: v.optional(v.bigint()),
      code: v.optional(v.string()),
      rows: v.optional(v.array(v.object({ n: v.number() }))),
    }),
    arktype: type({
      page: 'number',
      tags: 'string[]',
      'on?': 'boolean',
      'at?': 'Date',
      'big?': 'bigint',
      'code?': 'string',
      'rows?': type({ n: 'number' }).array(),
    }),
    'zod/mini': mini.object({
      page: mini.number(),
      tags: mini.array(mini.string()),
      on: mini.optional(mini.boolean()),
      at: mini.optional(mini.date()),
      big: mini.optional(mini.bigint()),
      code: mini.optional(mini.string()),
      rows: mini.optional(mini.array(mini.object({ n: mini.number() }))),
    }),
  };
  for (const [name, schema] of Object.entries(schemas)) {
    it(`converts text for ${name}`, async () => {
      const server = await serve(echo(ModelAttribute({ type: schema })));
      expect(await server.json('/?page=2&tags=a')).to.eql({ value: { page: 2, tags: ['a'] } });
      expect(
        await server.json('/?page=2&tags=1&tags=2&on=1&at=2024-02-29&big=9007199254740993&code=007&rows[0].n=1'),
      ).to.eql({
        value: {
          page: 2,
          tags: ['1', '2'],
          on: true,
          at: '2024-02-29T00:00:00.000Z',
          big: '9007199254740993',
          code: '007',
          rows: [{ n: 1 }],
        },
      });
      expect(await server.json('/?page=2&tags=a,b&on=')).to.eql({ value: { page: 2, tags: ['a', 'b'] } });
      const refused = await server.send('/?page=x&rows[0].n=0x1');
      expect(refused.faults).to.have.members(
        ['page', 'tags', 'rows[0].n'].map((path) => `parameter ${path} constraint`),
      );
      expect(refused.json.errors.find(({ name }) => name === 'page').value).to.equal('x');
    });
  }

  for (const name of ['zod', 'valibot', 'arktype'] as const) {
    it(`converts JSON for ${name}`, async () => {
      const server = await serve(echo(RequestBody({ type: schemas[name] })));
      const value = { page: 2, tags: ['1'], at: '2024-02-29T00:00:00.000Z' };
      expect(await server.json('/', { json: { ...value, page: '2', big: 5 } })).to.eql({
        value: { ...value, big: '5' },
      });
      expect((await server.send('/', { json: { page: true, tags: 'a' } })).faults).to.eql([
        'body page constraint',
        'body tags constraint',
      ]);
    });
  }

  it('follows recursion, records, tuples and variants', async () => {
    const zodTree: any = z.object({ n: z.number(), kids: z.lazy(() => z.array(zodTree)).optional() });
    const valibotTree: any = v.object({ n: v.number(), kids: v.optional(v.array(v.lazy(() => valibotTree))) });
    for (const tree of [zodTree, valibotTree]) {
      const answer = await (
        await serve(echo(ModelAttribute({ type: tree })))
      ).json('/?n=1&kids[0].n=2&kids[0].kids[0].n=3');
      expect(answer).to.eql({ value: { n: 1, kids: [{ n: 2, kids: [{ n: 3 }] }] } });
    }
    const mixed = z.object({
      map: z.record(z.string(), z.number()),
      pair: z.tuple([z.string(), z.number()]),
      pay: z.discriminatedUnion('by', [
        z.object({ by: z.literal('card'), last: z.number() }),
        z.object({ by: z.literal('cash') }),
      ]),
      box: z.boolean(),
    });
    const answer = await (
      await serve(echo(ModelAttribute({ type: mixed })))
    ).json('/?map[1]=2&pair=3,4&pay.by=card&pay.last=5&_box=');
    expect(answer).to.eql({ value: { map: { 1: 2 }, pair: ['3', 4], pay: { by: 'card', last: 5 }, box: false } });
  });
});
