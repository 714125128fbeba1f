import { scope, type } from 'arktype';
import { expect } from 'chai';
import { ConversionService, Field, Int, oneOf } from 'koa-argument-resolvers';
import { Temporal } from 'temporal-polyfill';
import * as v from 'valibot';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { z as z3 } from 'zod/v3';
import { coreOf, type Shape, unwrapped } from '#internal/binding/shapes/shape.js';
import { defaultsOf, Shapes } from '#internal/binding/shapes/shapes.js';

const conversions = new ConversionService();
const shapes = new Shapes({ get: (): any => conversions, find: () => undefined });

/** A shape as one line. */
function outline(shape: Shape, parents: Shape[] = []): string {
  const { core, nullable, keywords } = unwrapped(shape);
  if (parents.includes(core)) return 'itself';
  const of = (child: Shape) => outline(child, [...parents, core]);
  const text = () => {
    if (core.kind === 'scalar') return core.choices?.toSorted().join('/') ?? (core.type as Function).name;
    if (core.kind === 'list') return `${of(core.element)}[]`;
    if (core.kind === 'map') return `{*: ${of(core.element)}}`;
    if (core.kind === 'tuple') return `[${core.items.map(of).join(', ')}]`;
    if (core.kind === 'union') return `${core.discriminator?.name}(${core.branches.map(of).toSorted().join(' | ')})`;
    if (core.kind !== 'object') return core.kind;
    const fields = core.fields.map((it) => `${it.name}${it.required ? '' : '?'}: ${of(it.shape)}`);
    return `{${fields.toSorted().join(', ')}}`;
  };
  const bound = keywords.minimum === undefined ? '' : `>=${keywords.minimum as number}`;
  return `${text()}${bound}${nullable ? ' or null' : ''}`;
}

describe('shapes', () => {
  const ofZod = (lib) =>
    lib.object({
      at: lib.nullable(lib.date()),
      map: lib.record(lib.string(), lib.boolean()),
      pair: lib.optional(lib.tuple([lib.string(), lib.bigint()])),
      pet: lib.union([
        lib.object({ is: lib.literal('cat'), n: lib.number() }),
        lib.object({ is: lib.enum(['dog', 'pup']) }),
      ]),
      sizes: lib.array(lib === mini ? mini.number().check(mini.gte(1)) : lib.number().min(1)),
    });
  const schemas = {
    zod: ofZod(z),
    'zod/mini': ofZod(mini),
    'zod 3': ofZod(z3),
    valibot: v.object({
      at: v.nullable(v.date()),
      map: v.record(v.string(), v.boolean()),
      pair: v.optional(v.tuple([v.string(), v.bigint()])),
      pet: v.variant('is', [
        v.object({ is: v.literal('cat'), n: v.number() }),
        v.object({ is: v.picklist(['dog', 'pup']) }),
      ]),
      sizes: v.array(v.pipe(v.number(), v.minValue(1))),
    }),
    arktype: type({
      at: 'Date | null',
      map: 'Record<string, boolean>',
      'pair?': ['string', 'bigint'],
      pet: type({ is: "'cat'", n: 'number' }).or({ is: "'dog' | 'pup'" }),
      sizes: '(number >= 1)[]',
    }),
  };
  for (const [name, schema] of Object.entries(schemas)) {
    it(`are the same for ${name}`, () => {
      expect(outline(shapes.of(schema))).to.equal(
        '{at: Date or null, map: {*: Boolean}, pair?: [String, BigInt], pet: is({is: cat, n: Number} | {is: dog/pup}), sizes: Number>=1[]}',
      );
    });
  }

  it('tell what a schema takes from what it gives', () => {
    for (const schema of [
      z.object({ a: z.number().default(1), b: z.string().transform(Number).pipe(z.number()) }),
      v.object({ a: v.optional(v.number(), 1), b: v.pipe(v.string(), v.transform(Number), v.number()) }),
      type({ a: 'number = 1', b: 'string.numeric.parse' }),
    ]) {
      expect(outline(shapes.of(schema))).to.equal('{a?: Number, b: String}');
      expect(outline(shapes.of(schema, { side: 'output' }))).to.equal('{a: Number, b: Number}');
    }
  });

  it('are cycles where a type contains itself', () => {
    class Tree {
      @Field({ type: [() => Tree], required: true }) kids!: Tree[];
    }
    const zodTree: any = z.object({ kids: z.lazy(() => z.array(zodTree)) });
    const valibotTree: any = v.object({ kids: v.array(v.lazy(() => valibotTree)) });
    for (const tree of [Tree, zodTree, valibotTree, scope({ tree: { kids: 'tree[]' } }).export().tree]) {
      expect(outline(shapes.of(tree))).to.equal('{kids: itself[]}');
    }
    const endless = () => v.object({ kid: v.lazy(() => endless()) });
    expect(outline(shapes.of(endless()))).to.equal('any');
  });

  it('merge an intersection', () => {
    const both = z
      .object({ a: z.string() })
      .and(z.union([z.object({ k: z.literal(1) }), z.object({ k: z.literal(2) })]));
    expect(outline(shapes.of(both))).to.equal('k({a: String, k: 1} | {a: String, k: 2})');
  });

  it('keep a named schema as one, wherever it is used', () => {
    const Pet = z.object({ name: z.string() }).meta({ id: 'Pet' });
    const list: any = coreOf(shapes.of(z.array(Pet.describe('One of many').optional())));
    expect(coreOf(list.element))
      .to.equal(coreOf(shapes.of(Pet)))
      .and.include({ id: 'Pet', source: Pet });
  });

  it("have a class's options, steady defaults and variants", () => {
    class Cat {
      @Field({ type: Int, name: 'n', readOnly: true, description: 'Its number' }) id?: number;
      @Field() lives: number = 9;
      @Field() luck: number = Math.random();
    }
    const union: any = shapes.of(oneOf('kind', { cat: Cat }));
    const cat = union.discriminator.branches.get('cat');
    expect(cat.fields[0]).to.include({ name: 'n', property: 'id', readOnly: true, description: 'Its number' });
    expect([...defaultsOf(cat)]).to.eql([['lives', 9]]);
  });
});

describe("a converter's format", () => {
  it('writes what it reads', () => {
    for (const [of, pattern, text] of [
      [Date, undefined, '2024-02-01T00:05:00.000Z'],
      [Date, "d MMM yyyy 'at' h:mm:ss.SS a XXX", '1 Feb 2024 at 12:05:09.25 AM Z'],
      [Date, 'dd.MM.yyyy', '01.02.0099'],
      [Temporal.PlainTime, 'HHmm', '0930'],
      [Temporal.PlainYearMonth, 'M/yyyy', '2/2024'],
      [Temporal.Duration, undefined, 'PT90M'],
      [Intl.Locale, undefined, 'de-AT'],
    ] as const) {
      const converter = conversions.converterFor(of, pattern)!;
      expect(converter.format!(converter.convert(text))).to.equal(text);
    }
  });
});
