import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { Type } from 'class-transformer';
import * as is from 'class-validator';
import {
  bindResolver,
  Errors,
  Field,
  HttpEntity,
  MessageConverter,
  ModelAttribute,
  partialOf,
  PostMapping,
  recordOf,
  RequestBody,
  Typed,
  Valid,
} from 'koa-argument-resolvers';
import { openApiDocument } from 'koa-argument-resolvers/openapi';
import sinon from 'sinon';
import { z } from 'zod';
import { decodeValue, encodeValue } from '#internal/session/codec.js';
import { echo, serve } from '../../support/http.js';
import { bodyOf, returning, validated, warningsOf } from './support.js';

class Tag {
  @is.Length(1, 3) name!: string;
}

const rule = (validate) => is.ValidateBy({ name: 'custom', validator: { validate } });

describe('the rules of a class with no @Field', () => {
  it('run wherever it stands', async () => {
    class Post {
      @Field() @is.ValidateNested() tag!: Tag;
    }
    const bad = { name: 'long' };
    expect(await (await bodyOf([[Tag]]))([[bad]])).to.eql(['body [0][0].name constraint']);
    expect(await (await bodyOf(recordOf(Tag)))({ a: bad })).to.eql(['body a.name constraint']);
    expect(await (await bodyOf(Post))({ tag: bad })).to.eql(['body tag.name constraint']);
    const entity = await serve(echo(Typed(HttpEntity, Tag)), validated());
    expect((await entity.send('/', { json: bad })).faults).to.eql(['body name constraint']);
  });

  it('run beside a schema, and hand their faults to Errors', async () => {
    const bind = await bodyOf(Tag, validated(), Valid(z.object({ name: z.string().startsWith('a') })));
    expect(await bind({ name: 'abc' })).to.eql({ name: 'abc' });
    for (const name of ['b', 'abcd', 'bcde']) expect(await bind({ name })).to.eql(['body name constraint']);
    class Form {
      @PostMapping('/')
      submit(_tag: Tag, errors: Errors) {
        return errors.fieldErrors.map(({ field }) => field);
      }
    }
    expect(await (await serve(Form, validated())).json('/', { form: 'name=long' })).to.eql(['name']);
  });

  it('run once, with or without @Valid, and not for what a partial class was not sent', async () => {
    const isFree = sinon.spy(async (name) => name.trim() !== 'taken');
    class Account {
      @rule(isFree) name!: string;
    }
    for (const bind of [await bodyOf(Account), await bodyOf(Account, validated(), Valid())]) {
      expect(await bind({ name: 'taken' })).to.eql(['body name constraint']);
    }
    const patch = await bodyOf(partialOf(Account));
    expect([await patch({}), await patch({ name: 'free' })]).to.eql([{}, { name: 'free' }]);
    expect(isFree.callCount).to.equal(3);
  });

  it('leave no rejection unheard when one throws after another has begun', async () => {
    class Broken {
      @rule(async (value) => value.trim()) first!: string;
      @rule((value) => value.trim()) second!: string;
    }
    expect(await (await bodyOf(Broken))({})).to.equal(500);
    await sleep(1);
  });

  it('reach OpenAPI', async () => {
    class Post {
      @is.IsInt() @is.Min(1) rank!: number;
      @is.IsIn(['draft', 'live']) state!: string;
      @is.IsOptional() @is.IsEmail() author?: string;
      @is.ArrayMaxSize(2) @is.ValidateNested() @Type(() => Tag) tags: Tag[] = [];
    }
    const schemasOf = async (controller): Promise<any> => {
      const { adapter } = await serve(controller, validated());
      return openApiDocument(adapter, { info: { title: 'Posts', version: '1' } }).components!.schemas;
    };
    const { Post: post, Tag: tag } = await schemasOf(echo(RequestBody({ type: Post })));
    expect(post.required).to.eql(['rank', 'state']);
    expect(post.properties.rank).to.include({ type: 'integer', minimum: 1 });
    expect(post.properties.state.enum).to.eql(['draft', 'live']);
    expect(post.properties.author.anyOf).to.eql([{ type: 'string', format: 'email' }, { type: 'null' }]);
    expect(post.properties.tags).to.deep.include({ maxItems: 2, items: { $ref: '#/components/schemas/Tag' } });
    expect(tag.properties.name).to.eql({ type: 'string', minLength: 1, maxLength: 3 });
    expect((await schemasOf(echo(RequestBody({ type: partialOf(Post) })))).PartialPost.required).to.equal(undefined);
    expect((await schemasOf(returning(Post, {}))).Post.properties.state.enum).to.eql(['draft', 'live']);
  });

  it('describe an optional parameter without the null that only JSON has', async () => {
    class Filter {
      @is.IsOptional() @is.IsInt() @is.Min(1) page?: number;
      @is.IsOptional() @is.ValidateNested() tag?: Tag;
    }
    const { adapter } = await serve(echo(ModelAttribute({ type: Filter, from: 'query' })), validated());
    const { paths }: any = openApiDocument(adapter, { info: { title: 'Posts', version: '1' } });
    expect(paths['/'].get.parameters.map(({ name, required, schema }) => [name, required, schema])).to.eql([
      ['page', false, { type: 'integer', minimum: 1 }],
      ['tag.name', false, { type: 'string', minLength: 1, maxLength: 3 }],
    ]);
  });

  it('leave its name in the session to a model that has it too', async () => {
    const Stored = class Namesake {};
    Field({ type: String })(Stored.prototype, 'name' as never);
    class Namesake {
      @is.IsString() name!: string;
    }
    const stored = encodeValue(new Stored());
    await bodyOf(Namesake);
    expect(decodeValue(stored)).to.be.instanceOf(Stored);
    expect(encodeValue(new Stored())).to.eql(stored);
    expect(() => encodeValue(new Namesake())).to.throw('Several classes are stored as Namesake');
  });

  it('leave a parameter with no decorator to any resolver that asks for it', async () => {
    class TagResolver {
      supportsParameter = (parameter) => parameter.isPlain(Tag);
      resolveArgument = () => 'resolved';
    }
    const bind = (container) => [validated().bind!(container), bindResolver(container, TagResolver, { priority: 1e6 })];
    expect(await (await serve(echo(Typed(Tag)), { bind })).json('/?name=a')).to.eql({ value: 'resolved' });
  });

  it('leave the class to a message converter that asks for it', async () => {
    const converter: MessageConverter = {
      mediaTypes: ['application/json'],
      canRead: (type) => type === Tag,
      read: (message) => Object.assign(new Tag(), JSON.parse(message.text())),
    };
    const bind = (container) => [
      validated().bind!(container),
      container.bind(MessageConverter).toConstantValue(converter),
    ];
    expect(await (await bodyOf(Tag, { bind }))({ name: 'long', more: 1 })).to.eql({ name: 'long', more: 1 });
  });
});

describe('a warning at mount', () => {
  const taking = (type) => echo(RequestBody({ type }));

  it('tells once of a validated property with no @Field, in a class that keeps its meaning', async () => {
    class Mixed {
      @Field() @is.MinLength(3) name!: string;
      @is.IsInt() age!: number;
    }
    expect(warningsOf(taking(Mixed))).to.eql([
      'Mixed.age has validation rules but no @Field, so it is neither bound nor sent. Add @Field().',
    ]);
    expect(warningsOf(taking(Mixed))).to.eql([]);
    expect(await (await bodyOf(Mixed))({ name: 'a', age: 1 })).to.eql({ name: 'a' });
  });

  it('tells of a property with no rule, unless a whitelist is asked for', () => {
    class Loose extends Tag {
      note?: string;
      role = 'guest';
    }
    expect(warningsOf(taking(Loose), validated({ whitelist: true }))).to.eql([]);
    expect(warningsOf(taking(Loose)).join('\n')).to.match(/^Loose.note has no validation rule.*@Allow.*$/);
  });

  it('tells of nested rules that do not run', () => {
    class Shallow {
      @is.IsObject() tag!: Tag;
    }
    class Keyed {
      @Field({ type: recordOf(Tag) }) @is.ValidateNested() tags!: Record<string, Tag>;
    }
    expect(warningsOf(taking(Shallow))).to.eql([
      'Shallow.tag holds a class whose rules do not run. Add @ValidateNested().',
    ]);
    expect(warningsOf(taking(Keyed)).join()).to.include('Keyed.tags is a record');
  });

  it('is not given for a sound class, or one derived from it', () => {
    class Sound {
      @Field() @is.IsString() name!: string;
    }
    for (const type of [Tag, Sound, partialOf(Tag), partialOf(Sound)]) expect(warningsOf(taking(type))).to.eql([]);
  });
});
