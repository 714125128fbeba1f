import { type } from 'arktype';
import { expect } from 'chai';
import { Field, Int, omitOf, oneOf, partialOf, pickOf, PostMapping, RequestBody, setOf } from 'koa-argument-resolvers';
import * as v from 'valibot';
import { z } from 'zod';
import { documentOf, expectValid, faultsOf } from './support.js';

const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });

/** A route for each type, which takes it and declares it as its response. */
function describing(...types: any[]) {
  class Routes {}
  for (const [index, each] of types.entries()) {
    Routes.prototype[`m${index}`] = (body) => body;
    RequestBody({ type: each })(Routes.prototype, `m${index}`, 0);
    const options: any = { responses: { 200: each }, produces: 'application/json' };
    PostMapping(`/${index}`, options)(Routes.prototype, `m${index}`, {});
  }
  const document = documentOf(Routes);
  const { requestBody, responses } = document.paths['/0'].post;
  const [input, output] = [requestBody, responses[200]].map(({ content }) => content['application/json'].schema);
  return { document, input, output, schemas: document.components.schemas };
}

describe('Schemas in the document', () => {
  const named = {
    zod: z.object({ name: z.string() }).meta({ id: 'Pet' }),
    valibot: v.pipe(v.object({ name: v.string() }), v.metadata({ id: 'Pet' })),
    arktype: type({ name: 'string' }).configure({ id: 'Pet' } as any),
  };
  for (const [library, pet] of Object.entries(named)) {
    it(`have one component for a named ${library} schema, however often it is used`, () => {
      const { schemas, input, output } = describing(pet, pet, [pet]);
      expect(schemas).to.have.keys('Pet');
      expect([input, output]).to.eql([ref('Pet'), ref('Pet')]);
    });
  }

  it('do not call read-only what a schema demands of a request', () => {
    const id = z.number().meta({ readOnly: true });
    const { input, output } = describing(z.object({ id, version: id.optional() }));
    const flags = ({ properties }) => [properties.id.readOnly, properties.version.readOnly];
    expect([flags(input), flags(output)]).to.eql([
      [undefined, true],
      [true, true],
    ]);
  });

  it('have one for a schema that others contain or describe', () => {
    const pet = named.zod;
    const { schemas, input } = describing(z.object({ a: pet.describe('Mine'), b: pet.nullable() }), z.array(pet), pet);
    expect(schemas).to.have.keys('Pet');
    expect(input.properties).to.eql({
      a: { ...ref('Pet'), description: 'Mine' },
      b: { anyOf: [ref('Pet'), { type: 'null' }] },
    });
  });

  it('have two where input and output differ, and so for whatever contains them', async () => {
    const tag = z.object({ weight: z.number().default(1) }).meta({ id: 'Tag' });
    const node: any = z.object({ next: z.lazy(() => node).optional() }).meta({ id: 'Node' });
    const { schemas, document } = describing(z.object({ tag, node }).meta({ id: 'Post' }));
    await expectValid(document);
    expect(schemas).to.have.keys('Post', 'PostOutput', 'Tag', 'TagOutput', 'Node');
    expect([schemas.Tag.required, schemas.TagOutput.required]).to.eql([undefined, ['weight']]);
    expect(schemas.PostOutput.properties).to.eql({ tag: ref('TagOutput'), node: ref('Node') });
  });

  it('number different types of one name', () => {
    const [one, other] = [z.object({ a: z.string() }), z.object({ b: z.string() })];
    const { schemas } = describing(one.meta({ id: 'a/b' }), v.pipe(v.object({}), v.metadata({ id: 'a b' })), other);
    expect(schemas).to.have.keys('a_b', 'a_b2');
  });

  it('name a schema that contains itself', () => {
    const tree: any = v.object({ kids: v.array(v.lazy(() => tree)) });
    const { document, input, schemas } = describing(tree);
    expect(schemas).to.have.keys('Schema');
    expect(faultsOf(document, input, { kids: [{ kids: [] }] })).to.eql([]);
    expect(faultsOf(document, input, { kids: [{ kids: [1] }] })).to.eql(['/kids/0/kids/0 must be object']);
  });

  class User {
    @Field({ type: Int, readOnly: true }) id?: number;
    @Field({ required: true, description: 'As shown.', example: 'Ada' }) name!: string;
    @Field({ writeOnly: true }) password?: string;
    @Field({ type: setOf(String), deprecated: true }) roles = new Set(['reader']);
    @Field({ pattern: 'dd.MM.yyyy', description: 'Born.', example: new Date('2000-02-01') }) born?: Date;
    @Field({ type: Date }) seen = new Date();
  }

  it('show what a field says of itself, and its steady default', () => {
    const { schemas } = describing(User);
    expect(schemas).to.have.keys('User');
    expect(schemas.User.properties).to.eql({
      id: { type: 'integer', readOnly: true },
      name: { type: 'string', description: 'As shown.', examples: ['Ada'] },
      password: { type: 'string', writeOnly: true },
      roles: { type: 'array', items: { type: 'string' }, uniqueItems: true, default: ['reader'], deprecated: true },
      born: { type: 'string', description: 'Born.\n\ndd.MM.yyyy', examples: ['01.02.2000'] },
      seen: { type: 'string', format: 'date-time' },
    });
  });

  it('require a field only in the direction that it travels', () => {
    class Account {
      @Field({ type: Int, required: true, readOnly: true }) id!: number;
      @Field({ required: true, writeOnly: true }) password!: string;
    }
    const { schemas } = describing(Account);
    expect([schemas.Account.required, schemas.AccountOutput.required]).to.eql([['password'], ['id']]);
  });

  it('show derived models', () => {
    const { schemas } = describing(partialOf(User), pickOf(User, 'name'), omitOf(User, 'name', 'password'));
    expect(schemas.PartialUser).not.to.have.property('required');
    expect(schemas.PartialUser.properties.roles).not.to.have.property('default');
    expect(schemas.UserWithName.properties).to.have.keys('name');
    expect(schemas.UserWithoutNamePassword.properties).to.have.keys('id', 'roles', 'born', 'seen');
  });

  it('give each class of oneOf its tag', async () => {
    class Cat {
      @Field({ type: () => pet }) friend?: any;
    }
    class Dog {
      @Field({ description: 'The tag.' }) kind?: string;
    }
    const pet: any = oneOf('kind', { cat: Cat, dog: Dog, puppy: Dog });
    const { input, schemas, document } = describing(pet, Dog);
    await expectValid(document);
    expect(schemas).to.have.keys('Cat', 'Dog', 'DogTagged');
    expect(input).to.eql({
      oneOf: [ref('Cat'), ref('DogTagged')],
      discriminator: {
        propertyName: 'kind',
        mapping: { cat: ref('Cat').$ref, dog: ref('DogTagged').$ref, puppy: ref('DogTagged').$ref },
      },
    });
    expect(faultsOf(document, input, { kind: 'cat', friend: { kind: 'puppy' } })).to.eql([]);
    expect(faultsOf(document, input, { kind: 'cat', friend: {} })).not.to.eql([]);
  });

  it("show valibot's rules and both its sides", () => {
    const { input, output } = describing(
      v.object({
        code: v.pipe(v.string(), v.regex(/^a+$/)),
        count: v.pipe(v.string(), v.transform(Number), v.number()),
        page: v.optional(v.number(), 1),
      }),
    );
    expect(input.properties.code).to.eql({ type: 'string', pattern: '^a+$' });
    expect([input.properties.count, output.properties.count]).to.eql([{ type: 'string' }, { type: 'number' }]);
    expect([input.required, output.required]).to.eql([
      ['code', 'count'],
      ['code', 'count', 'page'],
    ]);
  });

  it('have an example for a format that comes with a pattern, if it fits', () => {
    const own = z.email().meta({ examples: ['a@example.org'] });
    const { input } = describing(z.object({ a: z.email(), b: own, c: z.email().max(9), d: z.uuidv7() }));
    const examples = Object.values<any>(input.properties).map((it) => it.examples);
    expect(examples).to.eql([['user@example.com'], ['a@example.org'], undefined, undefined]);
  });

  it('keep data that looks like a reference, and fields named as keywords', () => {
    const { input } = describing(
      z.object({ $ref: z.any().default({ $ref: '#/x' }), id: z.null(), secret: z.string() }),
    );
    expect(input.properties).to.eql({
      $ref: { default: { $ref: '#/x' } },
      id: { type: 'null' },
      secret: { type: 'string' },
    });
  });
});
