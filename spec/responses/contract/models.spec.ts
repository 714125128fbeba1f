import { expect } from 'chai';
import { Converter, Field, Int, mapOf, oneOf, omitOf, recordOf, setOf, TimeZone, UUID } from 'koa-argument-resolvers';
import { Temporal } from 'temporal-polyfill';
import { sent } from './support.js';

class User {
  @Field({ type: Int, required: true, readOnly: true }) id!: number;
  @Field({ name: 'first_name' }) firstName?: string;
  @Field({ type: String, nullable: true }) nick?: string | null;
  @Field({ required: true, writeOnly: true }) password?: string;
  @Field({ type: [() => User] }) friends?: User[];
}

class Square {
  @Field() side: number;
  colour = 'hidden';

  constructor(side: number) {
    this.side = side.valueOf();
  }

  @Field() get area(): number {
    return this.side ** 2;
  }

  toJSON() {
    return { side: this.side, colour: this.colour };
  }
}

class Cat {
  @Field({ type: Int }) lives?: number;
}

class Dog {
  @Field({ name: 'kind', type: ['dog'] }) species = 'dog' as const;
  @Field() tricks?: string;
}

class Money {
  constructor(readonly cents: number) {}
}

class Code {
  constructor(readonly text: string) {}

  toString() {
    return this.text;
  }
}

enum Level {
  Low,
  High,
}

const MONEY: Converter<Money> = {
  type: Money,
  expected: 'an amount',
  convert: (text) => (/^\d+\.\d\d$/.test(text) ? new Money(Number(text.replace('.', ''))) : undefined),
  format: ({ cents }) => (cents / 100).toFixed(2),
};
const CODE: Converter<Code> = { expected: 'a code', convert: (text) => new Code(text) };
const PERCENT: Converter<number> = {
  expected: 'a percentage',
  jsonSchema: { type: 'number' },
  convert: (text) => Number(text) / 100,
  format: (share) => String(share * 100),
};
const PET = oneOf('kind', { cat: Cat, dog: Dog });
const ID = '123e4567-e89b-12d3-a456-426614174000';
const row = { id: 1, firstName: 'Ada', password: 'SECRET', passwordHash: 'SECRET' };
const user = { id: 1, first_name: 'Ada' };
const setup = { bind: (container) => container.bind(Converter).toConstantValue(MONEY) };

/** A model whose field `value` has these options. */
function holding(options) {
  class Holder {}
  Field({ required: true, ...options })(Holder.prototype, 'value');
  return Holder;
}

/** As an ORM gives it: attributes behind accessors, and a toJSON that has them all. */
class Row {
  readonly #values;

  constructor(values) {
    this.#values = values;
  }

  get id() {
    return this.#values.id;
  }

  toJSON() {
    const { id: _id, ...others } = this.#values;
    return others;
  }
}

describe('a response declared with classes', () => {
  const written: [string, object, unknown, unknown][] = [
    ['a row', { type: User }, row, user],
    ['a list', { type: [User] }, [row, row], [user, user]],
    ['a Set', { type: setOf(User) }, new Set([row]), [user]],
    ['a Map', { type: mapOf(User) }, new Map([['__proto__', row]]), { ['__proto__']: user }],
    ['a record', { type: recordOf([User]) }, { a: [row], b: undefined }, { a: [user] }],
    ['a model within itself', { type: User }, { id: 2, friends: [row] }, { id: 2, friends: [user] }],
    ['null only where nullable', { type: User }, { id: 1, firstName: null, nick: null }, { id: 1, nick: null }],
    ["an ORM's row", { type: User }, new Row(row), user],
    ['what a toJSON hides', { type: User }, { ...row, toJSON: () => ({ id: 1 }) }, { id: 1 }],
    ['a getter', { type: Square }, new Square(3), { side: 3, area: 9 }],
    ['a derived model', { type: omitOf(User, 'firstName') }, row, { id: 1 }],
    ['a branch by its tag', { type: PET }, { kind: 'cat', lives: 9, tricks: 'x' }, { kind: 'cat', lives: 9 }],
    ['a branch by a renamed tag', { type: PET }, { species: 'dog', lives: 9 }, { kind: 'dog' }],
    ['a branch by its class', { type: PET }, new Cat(), { kind: 'cat' }],
    ['any JSON', { type: Object }, { a: new Set([1n]), b: null }, { a: ['1'], b: null }],
    ['a bigint', { type: BigInt }, 2n ** 64n, '18446744073709551616'],
    ["a bigint from a database's driver", { type: [BigInt] }, ['5', 6], ['5', '6']],
    ['an enum', { type: Level }, Level.High, 1],
    ['a UUID', { type: UUID }, ID, ID],
    ['an id that is text in JSON', { type: String }, { toJSON: () => 'abc' }, 'abc'],
    ['a Date', { type: Date }, new Date(0), '1970-01-01T00:00:00.000Z'],
    ['a Date that is written already', { type: Date }, new Date(0).toJSON(), '1970-01-01T00:00:00.000Z'],
    ['a Date by its pattern', { type: Date, pattern: 'dd.MM.yyyy' }, new Date('2030-01-31'), '31.01.2030'],
    [
      'a Temporal by its pattern',
      { type: [Temporal.PlainDate], pattern: 'd MMM yyyy' },
      [Temporal.PlainDate.from('2030-01-03')],
      ['3 Jan 2030'],
    ],
    ['a locale', { type: Intl.Locale }, new Intl.Locale('nb-NO'), 'nb-NO'],
    ['a time zone', { type: TimeZone }, new TimeZone('Europe/Oslo'), 'Europe/Oslo'],
    ["a bound converter's class", { type: Money }, new Money(1250), '12.50'],
    ["a converter's value", { type: MONEY }, new Money(5), '0.05'],
    ['the value of a converter with no format', { type: CODE }, new Code('a1'), 'a1'],
    ['the value of a converter for a number', { type: PERCENT }, 0.5, 50],
  ];
  for (const [name, options, value, expected] of written) {
    it(`writes ${name}`, async () => {
      const { json, errors } = await sent(holding(options), { value, other: 'SECRET' }, setup);
      expect(errors).to.deep.equal([]);
      expect(json).to.deep.equal({ value: expected });
    });
  }

  const cycle = { id: 1, friends: [] as object[] };
  cycle.friends.push(cycle);
  const misfits: [unknown, unknown, string][] = [
    [User, { firstName: 'SECRET' }, 'body.id is missing'],
    [User, { id: null }, 'body.id is null'],
    [User, { id: 'SECRET' }, 'body.id must be an integer'],
    [User, { id: 1.5 }, 'body.id must be an integer'],
    [User, { id: 1, firstName: row }, 'body.firstName must be text, but is an object'],
    [[User], [row, { id: 1, friends: [{}] }], 'body[1].friends[0].id is missing'],
    [[User], [null], 'body[0] must be an object, but is null'],
    [[User], row, 'body must be a list, but is an object'],
    [Cat, [row], 'body must be an object, but is a list'],
    [Cat, 'SECRET', 'body must be an object, but is a string'],
    [[Cat], [Promise.resolve(row)], 'body[0] must be an object, but is a Promise'],
    [mapOf(User), new Map([['SECRET', {}]]), 'body[*].id is missing'],
    [User, cycle, '… contains itself'],
    [PET, { kind: 'SECRET' }, 'body.kind must be one of cat, dog'],
    [PET, { lives: 1 }, 'body.kind is missing'],
    [[Number], [NaN], 'body[0] must be a finite number'],
    [[Level], ['High'], 'body[0] must be one of'],
    [[UUID], ['SECRET'], 'body[0] must be a UUID'],
    [[Date], [new Date(NaN)], 'body[0] must be a date'],
    [[Date], ['SECRET'], 'body[0] must be a date'],
    [[Money], [row], 'body[0] must be an amount'],
    [[MONEY], [row], 'body[0] must be an amount'],
    [[CODE], [row], 'its converter has no format'],
  ];
  for (const [index, [type, value, message]] of misfits.entries()) {
    it(`is the server's fault where ${message} (${index})`, async () => {
      const { status, text, errors } = await sent(type, value, setup);
      expect([status, text]).to.deep.equal([500, 'Internal Server Error']);
      expect(errors).to.have.length(1);
      expect(errors[0]).to.contain('The 200 response of Subject.get').and.contain(message).and.not.contain('SECRET');
    });
  }

  it('does not take what every object inherits for a field', async () => {
    class Car {}
    Field({ type: String })(Car.prototype, 'constructor');
    expect((await sent(Car, {})).text).to.equal('{}');
  });
});
