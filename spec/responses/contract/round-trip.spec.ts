import { type } from 'arktype';
import { expect } from 'chai';
import fc from 'fast-check';
import {
  Field,
  GetMapping,
  Int,
  mapOf,
  oneOf,
  PutMapping,
  recordOf,
  RequestBody,
  setOf,
  UUID,
} from 'koa-argument-resolvers';
import * as v from 'valibot';
import { z } from 'zod';
import { serve } from '../../support/http.js';

/** One type in each of the four ways to declare it, with its values as given and as they must come back. */
interface Kind {
  types: [classes: any, zod: any, valibot: any, arktype: any];
  field?: object;
  values: fc.Arbitrary<Pair>;
}

type Pair = [given: unknown, declared: unknown];

const same = (values: fc.Arbitrary<unknown>) => values.map((value): Pair => [value, value]);
const dates = fc.date({ min: new Date('1000-01-01'), max: new Date('9999-01-01'), noInvalidDate: true });

const SCALARS: Kind[] = [
  { types: [String, z.string(), v.string(), type('string')], values: same(fc.string({ unit: 'grapheme' })) },
  { types: [Int, z.int(), v.number(), type('number.integer')], values: same(fc.maxSafeInteger()) },
  {
    types: [Number, z.number(), v.number(), type('number')],
    values: same(fc.double({ noNaN: true, min: -1e12, max: 1e12 }).map((value) => value + 0)),
  },
  { types: [Boolean, z.boolean(), v.boolean(), type('boolean')], values: same(fc.boolean()) },
  { types: [BigInt, z.bigint(), v.bigint(), type('bigint')], values: same(fc.bigInt()) },
  { types: [Date, z.date(), v.date(), type('Date')], values: same(dates) },
  {
    types: [Date, z.date(), v.date(), type('Date')],
    field: { pattern: 'd MMM yyyy hh:mm:ss.SSS a XXX' },
    values: same(dates),
  },
  { types: [UUID, z.string(), v.string(), type('string')], values: same(fc.uuid()) },
  {
    types: [['a', 2], z.literal(['a', 2]), v.picklist(['a', 2]), type("'a' | 2")],
    values: same(fc.constantFrom('a', 2)),
  },
];

const sides = (make: (side: 0 | 1) => unknown): Pair => [make(0), make(1)];
const keyed = ({ values }: Kind) => fc.dictionary(fc.stringMatching(/^k[a-z .]{0,3}$/), values, { maxKeys: 3 });
const entries = (pairs: Record<string, Pair>, side: 0 | 1) =>
  Object.entries(pairs).map(([key, pair]) => [key, pair[side]] as const);

function listOf({ types: [c, zod, valibot, ark], field, values }: Kind): Kind {
  return {
    types: [[c], z.array(zod), v.array(valibot), ark.array()],
    field,
    values: fc.array(values, { maxLength: 3 }).map((pairs) => sides((side) => pairs.map((pair) => pair[side]))),
  };
}

function recordKind(kind: Kind): Kind {
  const [c, zod, valibot, ark] = kind.types;
  return {
    types: [recordOf(c), z.record(z.string(), zod), v.record(v.string(), valibot), type({ '[string]': ark })],
    field: kind.field,
    values: keyed(kind).map((pairs) => sides((side) => Object.fromEntries(entries(pairs, side)))),
  };
}

/** `a` is required and renamed, `b` optional and nullable, and each value has a secret beside them. */
function objectOf(a: Kind, b: Kind, tag = 'x'): Kind {
  class Model {}
  Field({ type: [tag], required: true })(Model.prototype, 'tag');
  Field({ ...a.field, type: a.types[0], required: true, name: 'wire_a' })(Model.prototype, 'a');
  Field({ ...b.field, type: b.types[0], nullable: true })(Model.prototype, 'b');
  const fields = fc.record({ a: a.values, b: fc.oneof(b.values, same(fc.constant(null))) }, { requiredKeys: ['a'] });
  return {
    types: [
      Model,
      z.object({ tag: z.literal(tag), a: a.types[1], b: b.types[1].nullish() }),
      v.object({ tag: v.literal(tag), a: a.types[2], b: v.nullish(b.types[2]) }),
      type({ tag: type.unit(tag), a: a.types[3], 'b?': b.types[3].or('null') }),
    ],
    values: fields.map((pairs) =>
      sides((side) => ({ tag, ...Object.fromEntries(entries(pairs, side)), ...(side === 0 && { secret: 'SECRET' }) })),
    ),
  };
}

function unionOf(a: Kind, b: Kind): Kind {
  const [x, y] = [objectOf(a, b, 'x'), objectOf(b, a, 'y')];
  return {
    types: [
      oneOf('tag', { x: x.types[0], y: y.types[0] }),
      z.discriminatedUnion('tag', [x.types[1], y.types[1]]),
      v.variant('tag', [x.types[2], y.types[2]]),
      x.types[3].or(y.types[3]),
    ],
    values: fc.oneof(x.values, y.values),
  };
}

function kinds(depth: number): fc.Arbitrary<Kind> {
  if (depth === 0) return fc.constantFrom(...SCALARS);
  const inner = kinds(depth - 1);
  const two = fc.tuple(inner, inner);
  return fc.oneof(
    kinds(0),
    inner.map(listOf),
    inner.map(recordKind),
    two.map(([a, b]) => objectOf(a, b)),
    two.map(([a, b]) => unionOf(a, b)),
  );
}

/** Instances become plain objects, so that a model compares with the row that it was written from. */
function plain(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(plain);
  if (typeof value !== 'object' || value === null || [Date, Map, Set].some((it) => value instanceof it)) return value;
  const present = Object.entries(value).filter(([, field]) => field !== undefined);
  return Object.fromEntries(present.map(([key, field]) => [key, plain(field)]));
}

async function expectRoundTrips(declared, pairs: Pair[]) {
  let [given, read]: unknown[] = [];
  class Store {
    @GetMapping('/', { responses: { 200: declared } }) get(): any {
      return given;
    }
    @PutMapping('/') put(@RequestBody({ type: declared }) body: any) {
      read = body;
    }
  }
  const client = await serve(Store);
  for (const pair of pairs) {
    given = pair[0];
    const { text, headers } = await client.send('/');
    expect(client.errors).to.deep.equal([]);
    expect(text).not.to.contain('SECRET');
    const put = { method: 'PUT', body: text, headers: { 'content-type': headers['content-type']! } };
    expect((await client.send('/', put)).text, text).to.equal('');
    expect(plain(read), text).to.deep.equal(pair[1]);
  }
}

describe('what the writer writes', () => {
  const roots = fc.tuple(kinds(2), kinds(2)).map(([a, b]) => objectOf(a, b));
  const cases = roots.chain(({ types, values }) =>
    fc.array(values, { minLength: 3, maxLength: 3 }).map((pairs) => ({ types, pairs })),
  );

  for (const [index, library] of ['classes', 'zod', 'valibot', 'arktype'].entries()) {
    it(`is read back equal, with ${library}`, async () => {
      // Sampled, since a counterexample would print as pages of the schemas' insides.
      for (const { types, pairs } of fc.sample(cases, { seed: 13, numRuns: 15 }))
        await expectRoundTrips(types[index], pairs);
    });
  }

  it('is read back as the same Maps and Sets', async () => {
    const maps = fc
      .dictionary(fc.stringMatching(/^k\w{0,3}$/), fc.uniqueArray(fc.bigInt()))
      .map((lists) => new Map(Object.entries(lists).map(([key, items]) => [key, new Set(items)])));
    const pairs = fc.sample(same(maps), { seed: 13, numRuns: 10 });
    await expectRoundTrips(mapOf(setOf(BigInt)), pairs);
    await expectRoundTrips(z.map(z.string(), z.set(z.bigint())), pairs);
    await expectRoundTrips(v.map(v.string(), v.set(v.bigint())), pairs);
  });
});
