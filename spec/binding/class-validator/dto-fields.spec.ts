import { expect } from 'chai';
import { Type } from 'class-transformer';
import * as is from 'class-validator';
import { omitOf, partialOf, pickOf, PostMapping, RequestBody, Validator } from 'koa-argument-resolvers';
import { echo, mountError, multipart, serve } from '../../support/http.js';
import { bodyOf, modelOf, returning, validated } from './support.js';

enum Role {
  Admin = 'admin',
  Guest = 'guest',
}

enum Level {
  Low,
  High,
}

class PostalAddress {
  @is.MinLength(2) city!: string;
}

class Contact {
  @is.IsEmail() email!: string;
}

class User extends Contact {
  @is.IsInt() @is.Min(18) age = 18;
  @is.IsOptional() @is.MaxLength(5) nick?: string | null;
  @is.IsOptional() @is.ValidateNested() home?: PostalAddress;
  @is.IsOptional() @is.ValidateNested({ each: true }) @Type(() => PostalAddress) others?: PostalAddress[] | null;
  isAdmin = false;
}

const email = 'a@example.org';

describe('a class with class-validator’s decorators and no @Field', () => {
  it('is bound as an instance, with its defaults and only the properties that have a rule', async () => {
    let seen!: User;
    class Users {
      @PostMapping('/')
      create(@RequestBody() user: User) {
        seen = user;
      }
    }
    const server = await serve(Users, validated());
    await server.send('/', {
      json: { email, isAdmin: true, home: { city: 'Oslo', x: 1 }, others: [{ city: 'Bern' }] },
    });
    expect([seen, seen.home, seen.others![0]].map((it) => it!.constructor)).to.eql([
      User,
      PostalAddress,
      PostalAddress,
    ]);
    expect(seen).to.include({ email, age: 18, isAdmin: false });
    expect(seen.home).to.have.all.keys('city');
  });

  it('is validated with no @Valid, at every depth', async () => {
    const bind = await bodyOf(User);
    expect(await bind({ age: 3, home: { city: '' }, others: [{ city: 'Bern' }, {}] })).to.have.members([
      'body email constraint',
      'body age constraint',
      'body home.city constraint',
      'body others[1].city constraint',
    ]);
    expect(await bind({ email, age: 1.5, home: [], others: {} })).to.eql([
      'body age invalid',
      'body home invalid',
      'body others invalid',
    ]);
  });

  it('keeps the null that @IsOptional allows', async () => {
    expect(await (await bodyOf(User))({ email, nick: null, home: null })).to.include({ nick: null, home: null });
  });

  it('is bound from forms', async () => {
    const bind = await modelOf(User);
    const expected = { email, age: 20, others: [{ city: 'Bern' }], isAdmin: false };
    const fields = Object.entries({ email, age: '20', 'others[0].city': 'Bern' });
    expect(await bind('/', { form: String(new URLSearchParams(fields)) })).to.eql(expected);
    expect(await bind('/', multipart(fields.map(([name, value]) => [`name="${name}"`, value])))).to.eql(expected);
    expect(await bind('/', { form: `email=${email}&home.city=x` })).to.eql(['parameter home.city constraint']);
  });

  it('has the types of its rules in a query, where the compiler records none or another', async () => {
    class Filter {
      @is.IsOptional() @is.IsInt() page?: number | null;
      @is.IsOptional() @is.IsBoolean() open?: boolean | null;
      @is.IsOptional() @is.IsDate() since?: Date | null;
      @is.IsOptional() @is.IsDateString() day?: Date;
      @is.IsOptional() @is.IsEnum(Role) role?: Role;
      @is.IsOptional() @is.IsEnum(Level, { each: true }) levels?: Level[];
      @is.IsOptional() @is.IsIn([1, 'all']) span?: 1 | 'all';
      @is.IsOptional() @is.IsInt({ each: true }) ids?: Set<number>;
      @is.IsOptional() @is.IsArray() @Type(() => Number) sizes?: number[] | null;
      @is.IsOptional() @is.IsEmail() email?: string;
      @is.IsOptional() @is.IsEnum([10, 50]) step?: 10 | 50 | null;
      @is.IsOptional() limit = 20;
    }
    const bind = await modelOf(Filter);
    const query = 'page=2&open=false&since=2030-01-31&day=2030-01-31&role=admin&levels=0,1&span=1&ids=4&sizes=1.5';
    expect(await bind(`/?${query}&step=10&limit=5`)).to.eql({
      page: 2,
      open: false,
      since: '2030-01-31T00:00:00.000Z',
      day: '2030-01-31',
      role: 'admin',
      levels: [0, 1],
      span: 1,
      ids: [4],
      sizes: [1.5],
      step: 10,
      limit: 5,
    });
    expect(await bind('/?page=&open=&email=')).to.eql({ limit: 20 });
    expect(await bind('/?page=x&open=x&since=x&role=ADMIN&levels=2')).to.eql([
      ...['page', 'open', 'since'].map((name) => `parameter ${name} invalid`),
      ...['role', 'levels'].map((name) => `parameter ${name} constraint`),
    ]);
  });

  it('takes a value as it is where no rule tells its type for certain', async () => {
    class Note {
      @is.IsObject() meta!: Record<string, unknown>;
      @is.Allow() anything: unknown;
      @is.ValidateIf(({ id }) => typeof id === 'string') @is.IsUUID() id!: string | number;
    }
    const json = { meta: { a: [1] }, anything: [true], id: 7 };
    expect(await (await bodyOf(Note))(json)).to.eql(json);
  });

  it('may contain itself, a map, and one of several classes', async () => {
    class Cat {
      @is.Max(9) lives!: number;
    }
    const subTypes = [
      { name: 'cat', value: Cat },
      { name: 'place', value: PostalAddress },
    ];
    class Tree {
      @is.ValidateNested() @Type(() => Tree) children: Tree[] = [];
      @is.ValidateNested() @Type(() => PostalAddress) places?: Map<string, PostalAddress>;
      @is.ValidateNested() @Type(() => Object, { discriminator: { property: 'kind', subTypes } }) at?:
        Cat | PostalAddress;
    }
    const bind = await bodyOf(Tree);
    expect(await bind({ children: [{ at: { kind: 'cat', lives: 10 } }], places: { a: {} } })).to.eql([
      'body children[0].at.lives constraint',
      'body places.a.city constraint',
    ]);
  });

  it('shapes a response', async () => {
    const user = { email, age: 20, hash: 'secret', home: { city: 'Oslo', key: 1 } };
    const server = await serve(returning(User, user), validated());
    expect(await server.json('/')).to.eql({ email, age: 20, home: { city: 'Oslo' } });
  });

  it('serves partialOf, pickOf and omitOf', async () => {
    const patch = await bodyOf(partialOf(User));
    expect(await patch({ nick: null })).to.eql({ nick: null });
    expect(await patch({ age: 3, others: [{}] })).to.eql(['body age constraint', 'body others[0].city constraint']);
    const picked = await bodyOf(pickOf(User, 'age'));
    expect(await picked({ email })).to.eql({ age: 18 });
    const omitted = await bodyOf(omitOf(User, 'age', 'isAdmin'));
    expect(await omitted({ email, age: 3 })).to.eql({ email });
    expect(await omitted({})).to.eql(['body email constraint']);
  });

  it('keeps the demands that a subclass of a derived class makes', async () => {
    class Update extends partialOf(User) {
      @is.IsInt() id!: number;
    }
    const anonymous = omitOf(User, 'email', 'age', 'isAdmin');
    class Named extends anonymous {
      @is.MinLength(1) email!: string;
    }
    expect(await (await bodyOf(anonymous))({})).to.eql({});
    expect(await (await bodyOf(Update))({})).to.eql(['body id constraint']);
    expect(await (await bodyOf(Named))({})).to.eql(['body email constraint']);
    expect(await (await bodyOf(partialOf(Named)))({ email: 'x' })).to.eql({ email: 'x' });
  });

  it('stops the mount where a nested class cannot be known, or no ClassValidator is bound', () => {
    class Vague {
      @is.ValidateNested({ each: true }) homes!: PostalAddress[];
      @is.ValidateNested() @Type((help) => help!.object.kind) other!: object;
    }
    const { faults } = mountError(echo(RequestBody({ type: Vague })), validated());
    expect(faults.map(({ where, cure }) => `${where}: ${cure}`)).to.eql([
      'Vague.homes: Add @Type(() => TheClass)',
      'Vague.other: Give @Type one class, or a discriminator',
    ]);
    const other = { bind: (container) => container.bind(Validator).toConstantValue({ validate: () => [] }) };
    for (const setup of [{}, other]) {
      expect(mountError(echo(RequestBody({ type: User })), setup).message).to.include('bind a ClassValidator');
    }
  });
});
