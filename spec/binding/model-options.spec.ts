import { expect } from 'chai';
import { IsEmail, MinLength } from 'class-validator';
import {
  Errors,
  Field,
  GetMapping,
  Int,
  ModelAttribute,
  omitOf,
  oneOf,
  partialOf,
  pickOf,
  PostMapping,
  RequestBody,
  Valid,
  Validator,
} from 'koa-argument-resolvers';
import { ClassValidator } from 'koa-argument-resolvers/class-validator';
import * as v from 'valibot';
import { z } from 'zod';
import { echo, mountError, serve } from '../support/http.js';
import { field, LIBRARIES, model } from './libraries.js';

describe('a field', () => {
  it("gets its schema's default", async () => {
    const type_ = model({
      a: z.number().default(5),
      b: field({ type: v.optional(v.number(), 6), required: true }),
      c: z
        .number()
        .default(7)
        .transform(async (n) => n),
      d: z.number(),
    });
    expect(await (await serve(echo(ModelAttribute({ type: type_ })))).json('/')).to.eql({
      value: { a: 5, b: 6, c: 7 },
    });
    const body = await serve(echo(RequestBody({ type: type_ })));
    expect(await body.json('/', { json: { a: 1 } })).to.eql({ value: { a: 1, b: 6, c: 7 } });
  });

  it('is passed over where it is read-only or a getter, and binds under the name that a response gave it', async () => {
    class User {
      @Field({ readOnly: true, required: true }) id: number = 1;
      @Field({ name: 'first_name' }) firstName!: string;
      @Field() get initial(): string {
        return this.firstName[0];
      }
    }
    const server = await serve(
      echo(RequestBody({ type: User, unknownFields: 'refuse' }), Valid(z.object({ initial: z.string() }))),
    );
    const { value } = await server.json('/', { json: { id: 9, first_name: 'Al', initial: 'X' } });
    expect(value).to.eql({ id: 1, firstName: 'Al' });
    expect(await server.json('/', { json: value })).to.eql({ value });
    expect(await (await serve(echo(ModelAttribute({ type: User })))).json('/?id=9&initial=X&first_name=Al')).to.eql({
      value,
    });
  });
});

describe('a constructor that uses an argument', () => {
  class Account {
    @Field() name: string;
    constructor(owner: { name: string }) {
      this.name = owner.name;
    }
  }

  it('stops the mount, at any depth', () => {
    for (const decorator of [ModelAttribute({ type: Account }), RequestBody({ type: model({ all: [Account] }) })]) {
      expect(mountError(echo(decorator)).message).to.match(/Account cannot be made with no arguments.*defaults/);
    }
  });

  it('is no fault where a method makes the attribute, which may keep requests off it', async () => {
    class Accounts {
      @ModelAttribute('a') open() {
        return new Account({ name: 'x' });
      }
      @ModelAttribute('b', { binding: false }) closed() {
        return new Account({ name: 'x' });
      }
      @GetMapping() get(
        a: Account,
        b: Account,
        @ModelAttribute('b') @Valid(z.object({ name: z.string() })) c: Account,
      ) {
        return [a.name, b.name, c.name];
      }
    }
    expect(await (await serve(Accounts)).json('/?name=y')).to.eql(['y', 'x', 'x']);
  });
});

describe('from', () => {
  class Edit {
    @Field({ type: Int, from: 'path' }) id!: number;
    @Field({ from: 'query' }) dry: boolean = false;
    @Field({ from: 'form' }) title?: string;
    @Field({ type: Int, from: 'header', name: 'X-Tenant' }) tenant?: number;
    @Field({ from: 'cookie' }) theme?: string;
    @Field() note?: string;
  }
  const rules = z.object({
    theme: z
      .string()
      .refine((it) => it !== 'SECRET', { error: (it) => `not ${it.input as string}` })
      .optional(),
  });
  class Edits {
    @PostMapping('/form/{id}') form(@Valid(rules) edit: Edit) {
      return edit;
    }
    @PostMapping('/json/{id}') json(@RequestBody() edit: Edit) {
      return edit;
    }
  }
  const headers = { 'x-tenant': '3', cookie: 'theme=dark; note=no', note: 'no' };

  it('reads each field from its source alone', async () => {
    const server = await serve(Edits);
    const form = 'id=9&dry=0&title=t&theme=no&X-Tenant=9';
    expect(await server.json('/form/7?id=8&dry=1&title=no', { form, headers })).to.eql({
      id: 7,
      dry: true,
      title: 't',
      tenant: 3,
      theme: 'dark',
    });
    expect(await server.json('/form/7?title=no&theme=no&X-Tenant=9', { form: 'dry=1' })).to.eql({ id: 7, dry: false });
    const json = { id: 9, tenant: 9, 'X-Tenant': 9, title: 'no', note: 'n' };
    expect(await server.json('/json/7?dry=1', { json, headers })).to.eql({
      id: 7,
      dry: true,
      tenant: 3,
      theme: 'dark',
      note: 'n',
    });
  });

  it('names that source in a fault, and echoes no header or cookie', async () => {
    const answer = await (
      await serve(Edits)
    ).send('/form/x', { form: '', headers: { 'x-tenant': 'SECRET', cookie: 'theme=SECRET' } });
    expect(answer.faults).to.eql(['path id invalid', 'header X-Tenant invalid', 'cookie theme constraint']);
    expect(answer.text).not.to.include('SECRET');
  });

  for (const [name, { object, int }] of Object.entries(LIBRARIES)) {
    it(`keeps a whole model to one source, for ${name}`, async () => {
      for (const [from, id] of Object.entries({ path: 1, query: 2, form: 3, header: 4, cookie: 5 })) {
        class One {
          @PostMapping('/{id}') post(@ModelAttribute({ type: object({ id: int }), from: from as 'path' }) value) {
            return value;
          }
        }
        const answer = await (
          await serve(One)
        ).json('/1?id=2', { form: 'id=3', headers: { id: '4', cookie: 'id=5; other=6' } });
        expect(answer).to.eql({ id });
      }
    });
  }

  it('has to be a source', () => {
    expect(mountError(echo(ModelAttribute({ type: Edit, from: 'body' as 'form' }))).message).to.include(
      'no source called body',
    );
  });
});

describe('a model made from another', () => {
  class User {
    @Field({ required: true }) @MinLength(2) name!: string;
    @Field({ name: 'e-mail' }) @IsEmail() email?: string;
    @Field({ type: z.number().default(5) }) size?: number;
    @Field({ type: String, nullable: true }) note: string | null = 'none';
    role = 'guest';
  }
  let seen: any;
  async function bind(type_, json: object, valid?: any) {
    class Users {
      @PostMapping() post(@RequestBody({ type: type_ }) @(valid ?? (() => {})) value) {
        seen = value;
      }
    }
    const server = await serve(Users, { bind: (it) => it.bind(Validator).toConstantValue(new ClassValidator()) });
    const { faults } = await server.send('/', { json });
    return faults.length > 0 ? faults : Object.entries(seen);
  }

  it('has only the keys that were sent where it is partial', async () => {
    expect(await bind(partialOf(User), {})).to.eql([]);
    expect(await bind(partialOf(User), { note: null, name: null, role: 'admin' })).to.eql([['note', null]]);
    const rules = z.object({ name: z.string().trim().optional(), size: z.number().default(1) });
    expect(await bind(partialOf(User), { name: ' Al ' }, Valid(rules))).to.eql([['name', 'Al']]);
  });

  it("does not get a schema's default for an empty field where it is partial", async () => {
    const type_ = partialOf(model({ n: z.number().default(5), text: z.string().default('x') }));
    const server = await serve(echo(ModelAttribute({ type: type_ })));
    expect(await server.json('/', { form: 'n=&text=' })).to.eql({ value: { text: '' } });
  });

  it('hands a form that chose none of several to Errors', async () => {
    const type_: any = oneOf('kind', { cat: model({ lives: Int }) });
    class Pets {
      @PostMapping('/') add(@ModelAttribute({ type: type_ }) pet: any, errors: Errors) {
        return [pet, errors.getFieldError('kind')?.code, errors.getFieldValue('lives')];
      }
    }
    const server = await serve(Pets);
    expect(await server.json('/', { form: 'lives=9' })).to.eql([{}, 'missing', '9']);
    expect(await server.json('/', { form: 'kind=eel&lives=9' })).to.eql([{}, 'invalid', '9']);
  });

  it('keeps the defaults and demands of what is picked or not omitted', async () => {
    const json = { name: 'Al', 'e-mail': 'a' };
    expect(await bind(pickOf(User, 'name', 'note'), json)).to.eql([
      ['name', 'Al'],
      ['note', 'none'],
    ]);
    expect(await bind(pickOf(User, ['name']), {})).to.eql(['body name missing']);
    expect(await bind(omitOf(User, 'name', 'email', 'role'), json)).to.eql([
      ['size', 5],
      ['note', 'none'],
    ]);
    expect(await bind(partialOf(omitOf(User, 'name')), json)).to.eql([['email', 'a']]);
    class Invite extends pickOf(User, 'name') {
      @Field() days: number = 7;
    }
    expect(await bind(Invite, json)).to.eql([
      ['name', 'Al'],
      ['days', 7],
    ]);
  });

  it("is held to the model's class-validator rules for what it has", async () => {
    expect(await bind(partialOf(User), { name: 'A' }, Valid())).to.eql(['body name constraint']);
    expect(await bind(pickOf(User, 'email'), {}, Valid())).to.eql(['body e-mail constraint']);
    expect(await bind(omitOf(User, 'email'), { name: 'Al' }, Valid())).to.deep.include(['name', 'Al']);
  });

  it('is one of several, by a field that they need not declare', async () => {
    class Cat {
      @Field({ type: Int }) lives?: number;
    }
    class Dog {
      @Field() kind!: 'dog';
    }
    const pet = oneOf('kind', { cat: Cat, dog: () => Dog });
    const rules = z.discriminatedUnion('kind', [z.object({ kind: z.literal('cat'), lives: z.number().max(9) })]);
    await bind([pet], [{ kind: 'cat', lives: '9' }, { kind: 'dog' }]);
    expect(seen.map((it) => it.constructor)).to.eql([Cat, Dog]);
    expect(await bind([pet], [{}, { kind: 'constructor' }])).to.eql(['body [0].kind missing', 'body [1].kind invalid']);
    expect(await bind(pet, { kind: 'cat', lives: 10 }, Valid(rules))).to.eql(['body lives constraint']);
    const strict = await serve(echo(RequestBody({ type: pet, unknownFields: 'refuse' })));
    expect(await strict.json('/', { json: { kind: 'cat' } })).to.eql({ value: {} });
  });
});
