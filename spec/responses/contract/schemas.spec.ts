import { scope, type } from 'arktype';
import { expect } from 'chai';
import * as v from 'valibot';
import { z } from 'zod';
import { mountError } from '../../support/http.js';
import { declaring, sent } from './support.js';

const X = { secret: 'SECRET' };
const zodTree = z.object({ id: z.number(), children: z.lazy(() => z.array(zodTree)) });
const valibotTree = v.object({ id: v.number(), children: v.lazy(() => v.array(valibotTree)) });

type Row = [name: string, schemas: [zod: unknown, valibot: unknown, arktype: unknown], value: unknown, sent: unknown];

const written: Row[] = [
  [
    'nested objects and lists',
    [
      z.object({ a: z.array(z.object({ b: z.string() })) }),
      v.object({ a: v.array(v.object({ b: v.string() })) }),
      type({ a: type({ b: 'string' }).array() }),
    ],
    { ...X, a: [{ ...X, b: 'b' }] },
    { a: [{ b: 'b' }] },
  ],
  [
    'what is optional or nullable',
    [
      z.object({ a: z.string().optional(), b: z.array(z.string().nullable()), c: z.string().nullable() }),
      v.object({ a: v.optional(v.string()), b: v.array(v.nullable(v.string())), c: v.nullable(v.string()) }),
      type({ 'a?': 'string', b: '(string | null)[]', c: 'string | null' }),
    ],
    { a: null, b: [null, 'b'], c: null },
    { b: [null, 'b'], c: null },
  ],
  [
    'dates, bigints and enums',
    [
      z.object({ a: z.date(), b: z.bigint(), c: z.enum(['x', 'y']) }),
      v.object({ a: v.date(), b: v.bigint(), c: v.picklist(['x', 'y']) }),
      type({ a: 'Date', b: 'bigint', c: "'x' | 'y'" }),
    ],
    { a: new Date(0), b: 5n, c: 'y' },
    { a: '1970-01-01T00:00:00.000Z', b: '5', c: 'y' },
  ],
  [
    'a tagged union by its branch',
    [
      z.discriminatedUnion('t', [z.object({ t: z.literal(1), a: z.string() }), z.object({ t: z.literal(2) })]),
      v.variant('t', [v.object({ t: v.literal(1), a: v.string() }), v.object({ t: v.literal(2) })]),
      type({ t: '1', a: 'string' }).or({ t: '2' }),
    ],
    { t: 2, a: 'SECRET' },
    { t: 2 },
  ],
  [
    'another union by the branch that fits',
    [
      z.array(z.union([z.object({ a: z.string() }), z.object({ b: z.number() }), z.string()])),
      v.array(v.union([v.object({ a: v.string() }), v.object({ b: v.number() }), v.string()])),
      type({ a: 'string' }).or({ b: 'number' }).or('string').array(),
    ],
    [{ ...X, b: 1 }, { ...X, a: 'a' }, 'c'],
    [{ b: 1 }, { a: 'a' }, 'c'],
  ],
  [
    'a record',
    [
      z.record(z.string(), z.object({ a: z.number() })),
      v.record(v.string(), v.object({ a: v.number() })),
      type({ '[string]': { a: 'number' } }),
    ],
    { k: { ...X, a: 1 } },
    { k: { a: 1 } },
  ],
  [
    'other keys where they are declared',
    [
      z.object({ a: z.number() }).catchall(z.number()),
      v.objectWithRest({ a: v.number() }, v.number()),
      type({ a: 'number', '[string]': 'number' }),
    ],
    { a: 1, b: 2 },
    { a: 1, b: 2 },
  ],
  [
    'a tuple',
    [
      z.tuple([z.string(), z.object({ a: z.number() })]),
      v.tuple([v.string(), v.object({ a: v.number() })]),
      type(['string', { a: 'number' }]),
    ],
    ['a', { ...X, a: 1 }, X],
    ['a', { a: 1 }],
  ],
  [
    'an intersection',
    [
      z.intersection(z.object({ a: z.number() }), z.object({ b: z.number() })),
      v.intersect([v.object({ a: v.number() }), v.object({ b: v.number() })]),
      type({ a: 'number' }).and({ b: 'number' }),
    ],
    { ...X, a: 1, b: 2 },
    { a: 1, b: 2 },
  ],
  [
    'a schema within itself',
    [zodTree, valibotTree, scope({ tree: { id: 'number', children: 'tree[]' } }).export().tree],
    { ...X, id: 1, children: [{ ...X, id: 2, children: [] }] },
    { id: 1, children: [{ id: 2, children: [] }] },
  ],
  [
    'no writeOnly field',
    [
      z.object({ a: z.number(), secret: z.string().meta({ writeOnly: true }) }),
      v.object({ a: v.number(), secret: v.pipe(v.string(), v.metadata({ writeOnly: true })) }),
      type({ a: 'number', secret: type('string').configure({ writeOnly: true } as never) }),
    ],
    { ...X, a: 1 },
    { a: 1 },
  ],
  [
    "a transform's single value",
    [
      z.object({ a: z.string().transform(Number) }),
      v.object({ a: v.pipe(v.string(), v.transform(Number)) }),
      type({ a: type('string').pipe(Number) }),
    ],
    { ...X, a: 1 },
    { a: 1 },
  ],
];

const misfits: Row[] = [
  ['a missing field', [z.object({ a: z.number() }), v.object({ a: v.number() }), type({ a: 'number' })], X, 'body.a'],
  ['a wrong kind', [z.array(z.number()), v.array(v.number()), type('number[]')], [1, X], 'body[1]'],
  [
    'what no branch fits',
    [z.union([z.string(), z.number()]), v.union([v.string(), v.number()]), type('string | number')],
    X,
    'union',
  ],
  [
    'an object that a transform gives',
    [
      z.object({ a: z.string().transform(() => X) }),
      v.object({
        a: v.pipe(
          v.string(),
          v.transform(() => X),
        ),
      }),
      type({ a: type('string').pipe(() => X) }),
    ],
    { a: X },
    'body.a is an object that its schema does not describe',
  ],
];

for (const [index, library] of ['zod', 'valibot', 'arktype'].entries()) {
  describe(`a response declared with ${library}`, () => {
    for (const [name, schemas, value, expected] of written) {
      it(`writes ${name}`, async () => {
        const { json, errors } = await sent(schemas[index], value);
        expect(errors).to.deep.equal([]);
        expect(json).to.deep.equal(expected);
      });
    }

    for (const [name, schemas, value, message] of misfits) {
      it(`is the server's fault with ${name}`, async () => {
        const { status, errors } = await sent(schemas[index], value);
        expect(status).to.equal(500);
        expect(errors[0]).to.contain(message).and.not.contain('SECRET');
      });
    }
  });
}

describe('a response declared with a schema', () => {
  it('prefers the branch that declares all that the value has', async () => {
    const schema = z.array(z.union([z.object({ a: z.number() }), z.object({ a: z.number(), b: z.number() })]));
    const { json } = await sent(schema, [
      { a: 1, b: 2 },
      { ...X, a: 1, b: 2 },
    ]);
    expect(json).to.deep.equal([{ a: 1, b: 2 }, { a: 1 }]);
  });

  it('is encoded by a codec', async () => {
    const seconds = z.codec(z.int(), z.date(), {
      decode: (count) => new Date(count * 1000),
      encode: (date) => date.getTime() / 1000,
    });
    expect((await sent(z.object({ at: seconds }), { at: new Date(5000) })).json).to.deep.equal({ at: 5 });
  });

  it('keeps a writeOnly field out of a loose object, and other keys out of a record of known ones', async () => {
    const loose = z.looseObject({ secret: z.string().meta({ writeOnly: true }) });
    expect((await sent(loose, { ...X, a: 1 })).json).to.deep.equal({ a: 1 });
    expect((await sent(z.record(z.enum(['a']), z.string()), { ...X, a: 'a' })).json).to.deep.equal({ a: 'a' });
  });

  it('is null where the schema is nullable', async () => {
    const { status, text, headers } = await sent(z.object({}).nullable(), null);
    expect([status, text, headers['content-type']]).to.deep.equal([200, 'null', 'application/json; charset=utf-8']);
  });

  it('stops the mount where the schema does not tell what it gives', () => {
    const responses = { 200: z.object({ a: z.number() }).transform((it) => it) };
    expect(mountError(declaring({ responses })).message).to.contain('does not tell what it gives');
  });
});
