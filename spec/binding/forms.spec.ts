import { type } from 'arktype';
import { expect } from 'chai';
import { IsEmail, IsOptional } from 'class-validator';
import {
  Field,
  GetMapping,
  Int,
  ModelAttribute,
  PathVariable,
  PostMapping,
  RequestHeader,
  RequestParam,
  RequestPart,
  Valid,
  Validator,
} from 'koa-argument-resolvers';
import { ClassValidator } from 'koa-argument-resolvers/class-validator';
import * as v from 'valibot';
import { z } from 'zod';
import { echo, multipart, type Send, serve } from '../support/http.js';
import { field, LIBRARIES, model } from './libraries.js';

async function valueOf(decorators: unknown, path: string, request?: Send) {
  return (await (await serve(echo(...[decorators].flat()))).json(path, request)).value;
}

describe('a form', () => {
  for (const [name, { object, nullable, int, boolean }] of Object.entries(LIBRARIES)) {
    it(`lets a checkbox win over its hidden field, for ${name}`, async () => {
      const parts = multipart(['0', '1'].map((value) => ['name="paid"', value]));
      for (const decorator of [
        ModelAttribute({ type: object({ paid: boolean }) }),
        RequestParam('paid', { type: boolean }),
      ]) {
        const server = await serve(echo(decorator));
        const paid = async (path: string, request?: Send) => /true/.test((await server.send(path, request)).text);
        expect([
          await paid('/', { form: 'paid=0&paid=1' }),
          await paid('/', { form: 'paid=1&paid=0' }),
          await paid('/', parts),
        ]).to.eql([true, true, true]);
        expect([await paid('/?paid=0&paid=1'), await paid('/?paid=0', { form: 'paid=1' })]).to.eql([false, false]);
      }
    });

    it(`makes null of an empty field that is nullable, for ${name}`, async () => {
      const decorator = ModelAttribute({ type: object({ parent: nullable(int) }) });
      expect(await valueOf(decorator, '/', { form: 'parent=' })).to.eql({ parent: null });
    });
  }

  const contacts = {
    zod: z.object({ email: z.email().optional(), note: z.string().optional(), boss: z.email().nullable() }),
    valibot: v.object({
      email: v.optional(v.pipe(v.string(), v.email())),
      note: v.optional(v.string()),
      boss: v.nullable(v.pipe(v.string(), v.email())),
    }),
    arktype: type({ 'email?': 'string.email', 'note?': 'string', boss: 'string.email | null' }),
  };
  for (const [name, schema] of Object.entries(contacts)) {
    it(`leaves out empty text that ${name} refuses and can do without`, async () => {
      const onClass = [ModelAttribute({ type: model({ email: String, note: String, boss: String }) }), Valid(schema)];
      for (const decorators of [ModelAttribute({ type: schema }), onClass]) {
        expect(await valueOf(decorators, '/', { form: 'email=&note=&boss=' })).to.eql({ note: '', boss: null });
      }
    });
  }

  it('does the same for a named value and for class-validator, and still refuses what is needed', async () => {
    expect(await valueOf(RequestParam('v', { type: z.email().optional() }), '/?v=')).to.equal(undefined);
    expect(await valueOf(RequestParam('v', { type: z.number().nullable() }), '/?v=')).to.equal(null);
    class Contact {
      @Field() @IsOptional() @IsEmail() cc?: string;
      @Field() @IsEmail() to!: string;
    }
    const bind = (it) => it.bind(Validator).toConstantValue(new ClassValidator());
    const server = await serve(echo(ModelAttribute({ type: Contact }), Valid()), { bind });
    expect((await server.send('/', { form: 'cc=&to=' })).faults).to.eql(['parameter to constraint']);
  });

  it('leaves out empty text that only a function refuses', async () => {
    const isCode = (text: string) => text.length === 3;
    const code = z.string().refine(isCode);
    for (const inner of [
      z.object({
        a: code.optional(),
        b: z
          .string()
          .refine(async (text) => isCode(text))
          .optional(),
      }),
      v.object({ a: v.optional(v.pipe(v.string(), v.check(isCode))) }),
      type({ 'a?': type('string').narrow(isCode), '+': 'delete' }),
      model({ a: code.optional() }),
    ]) {
      expect(await valueOf(ModelAttribute({ type: inner }), '/', { form: 'a=&b=' })).to.eql({});
    }
    const rows = z.object({ rows: z.array(z.object({ a: code.default('abc'), b: code, c: code.optional() })) });
    const server = await serve(echo(ModelAttribute({ type: rows })));
    expect((await server.send('/?rows[0].a=&rows[0].b=&rows[0].c=x')).faults).to.eql([
      'parameter rows[0].b constraint',
      'parameter rows[0].c constraint',
    ]);
    expect((await server.json('/?rows[0].a=&rows[0].b=xyz')).value).to.eql({ rows: [{ a: 'abc', b: 'xyz' }] });
  });

  it('picks the branch of a union by what fits', async () => {
    const read = (schema, query: string) => valueOf(ModelAttribute({ type: schema }), `/?${query}`);
    for (const { variant } of Object.values(LIBRARIES)) {
      expect(await read(variant, 'type=count&value=5')).to.eql({ type: 'count', value: 5 });
    }
    const untagged = z.union([z.object({ a: z.string(), n: z.string() }), z.object({ b: z.string(), n: z.number() })]);
    expect(await read(untagged, 'b=x&n=5')).to.eql({ b: 'x', n: 5 });
    const mixed = z.object({ who: z.union([z.email(), z.number()]), ids: z.union([z.number(), z.array(z.number())]) });
    expect(await read(mixed, 'who=5&ids=1')).to.eql({ who: 5, ids: 1 });
    expect(await read(mixed, 'who=a@b.test&ids=1,2')).to.eql({ who: 'a@b.test', ids: [1, 2] });
  });

  it('resets a union to the empty value of a branch, and takes blanks for an empty list of models', async () => {
    const type_ = model({
      a: field({ type: z.union([z.number(), z.array(z.number()), z.boolean()]) }),
      b: type('number | boolean'),
      c: field({ type: z.union([z.string(), z.array(z.string())]) }),
      d: [model({ n: Int })],
    });
    expect(await valueOf(ModelAttribute({ type: type_ }), '/?_a=1&_b=1&_c=1&d=+')).to.eql({
      a: false,
      b: false,
      c: [],
      d: [],
    });
  });

  it('makes a list of an Object only where indexes run from 0', async () => {
    const decorator = ModelAttribute({ type: model({ a: Object, b: Object, c: Object }) });
    expect(await valueOf(decorator, '/?a[2]=x&b[1]=y&b[0]=x&c[]=x')).to.eql({ a: { 2: 'x' }, b: ['x', 'y'], c: ['x'] });
  });

  it('gives a schema a File that stays on disk', async () => {
    const bytes = Buffer.alloc(200_000, 1);
    const upload = multipart([['name="photo"; filename="a.png"', bytes, 'Content-Type: image/png']]);
    const small = z.file().max(200_000).mime('image/png');
    for (const decorator of [
      ModelAttribute({ type: z.object({ photo: small }) }),
      ModelAttribute({ type: v.object({ photo: v.array(v.pipe(v.file(), v.maxSize(200_000))) }) }),
      ModelAttribute({ type: type({ photo: 'File' }) }),
      ModelAttribute({ type: model({ photo: small }) }),
      RequestParam('photo', { type: small }),
      RequestPart('photo', { type: z.array(small) }),
    ] as any[]) {
      class Photos {
        @PostMapping() async post(@decorator sent) {
          const [file]: File[] = [sent.photo ?? sent].flat();
          return [file instanceof File, file.name, bytes.equals(Buffer.from(await file.arrayBuffer()))];
        }
      }
      expect(await (await serve(Photos, { limits: { body: 1000 } })).json('/', upload)).to.eql([true, 'a.png', true]);
    }
    const server = await serve(echo(ModelAttribute({ type: z.object({ photo: z.file().max(100) }) })));
    expect((await server.send('/', upload)).faults).to.eql(['parameter photo constraint']);
    expect((await server.send('/', { form: 'photo=a.png' })).faults).to.eql(['parameter photo constraint']);
  });

  it('has only those parts decoded that are asked for as text', async () => {
    const parts = multipart([
      ['name="other"', Buffer.from('e9', 'hex')],
      ['name="ids"', '1'],
    ]);
    for (const { object, list, int } of Object.values(LIBRARIES)) {
      expect((await valueOf(ModelAttribute({ type: object({ ids: list(int) }) }), '/', parts)).ids).to.eql([1]);
      expect(await valueOf(RequestParam('ids', { type: list(int) }), '/', parts)).to.eql([1]);
    }
  });
});

describe("OpenAPI's styles", () => {
  for (const [name, { object, list, int, text }] of Object.entries(LIBRARIES)) {
    it(`are read for ${name}`, async () => {
      const [colors, rgb] = [list(text), object({ R: int, G: int })];
      for (const [split, joint] of [
        [',', ','],
        [' ', '%20'],
        [' ', '+'],
        ['|', '|'],
        ['|', '%7C'],
      ] as const) {
        const read = (type, items: unknown[]) =>
          valueOf(RequestParam('c', { type, split }), `/?c=${items.join(joint)}`);
        expect(await read(colors, ['blue', 'black'])).to.eql(['blue', 'black']);
        expect(await read(rgb, ['R', 100, 'G', 200])).to.eql({ R: 100, G: 200 });
      }
      expect(await valueOf(ModelAttribute({ type: rgb, from: 'query' }), '/?R=100&G=200')).to.eql({ R: 100, G: 200 });
    });

    it(`keep an escaped or quoted comma for ${name}`, async () => {
      const type = list(text);
      class Lists {
        @GetMapping('/named/{v}') named(@PathVariable('v', { type }) value) {
          return value;
        }
        @GetMapping('/model/{v}') model(@ModelAttribute({ type: object({ v: type }) }) value) {
          return value.v;
        }
        @GetMapping('/query') query(@RequestParam('v', { type }) value) {
          return value;
        }
        @GetMapping('/header') header(@RequestHeader('v', { type }) value) {
          return value;
        }
      }
      const server = await serve(Lists);
      for (const start of ['/named/', '/model/', '/query?v=', '/model/x?v=']) {
        expect(await server.json(`${start}a%2Cb,%25c`), start).to.eql(['a,b', '%c']);
        expect(await server.json(`${start}a%2Cb`), start).to.eql(['a', 'b']);
      }
      const header = (v: string | string[]) => server.json('/header', { headers: { v } });
      expect(await header('"Mon, 1 May", "Tue, 2 May"')).to.eql(['"Mon, 1 May"', '"Tue, 2 May"']);
      expect(await header(['a, , W/"b\\",c"', 'd,'])).to.eql(['a', 'W/"b\\",c"', 'd']);
    });
  }

  it("split a field's list on its own separator", async () => {
    const type = model({ scope: field({ type: [String], split: ' ' }), ids: field({ type: [Int], split: '|' }) });
    expect(await valueOf(ModelAttribute({ type }), '/?scope=a,b+c&ids=1|2')).to.eql({
      scope: ['a,b', 'c'],
      ids: [1, 2],
    });
  });

  it('leave JSON for a list with another separator outside the query, and a part for each item of a tuple', async () => {
    const read = (type, split, v: string) => valueOf(RequestHeader('v', { type, split }), '/', { headers: { v } });
    expect(await read([String], false, '["a,b","c"]')).to.eql(['a,b', 'c']);
    expect(await read([String], false, '[1.10,true]')).to.eql(['1.10', 'true']);
    expect(await read([String], false, '[a]')).to.eql(['[a]']);
    expect(await read([BigInt], '|', '[9007199254740993, "2"]')).to.eql(['9007199254740993', '2']);
    const parts = multipart(['1', 'true'].map((value) => ['name="v"', value]));
    expect(await valueOf(RequestPart('v', { type: z.tuple([z.int(), z.boolean()]) }), '/', parts)).to.eql([1, true]);
  });

  it('read dates as mail writes them, and headers in any letter case', async () => {
    const at = 'Thu, 21 Apr 2016 17:11:08 +0100';
    const iso = '2016-04-21T16:11:08.000Z';
    for (const sent of [at, `${at} (BST)`, 'Thu Apr 21 2016 17:11:08 GMT+0100 (British Summer Time)']) {
      expect(await valueOf(RequestHeader('d', { type: Date }), '/', { headers: { d: sent } })).to.equal(iso);
    }
    expect(await valueOf(RequestHeader('d', { type: [Date] }), '/', { headers: { d: `"${at}", "${at}"` } })).to.eql([
      iso,
      iso,
    ]);
    class Headers {
      @GetMapping() get(@RequestHeader() all: Map<string, string>) {
        return [all.get('X-Tenant'), all.has('X-TENANT')];
      }
    }
    expect(await (await serve(Headers)).json('/', { headers: { 'x-tenant': 'a' } })).to.eql(['a', true]);
  });
});
