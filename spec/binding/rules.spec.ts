import { setTimeout as sleep } from 'node:timers/promises';
import { type } from 'arktype';
import { expect } from 'chai';
import { IsString, ValidateNested } from 'class-validator';
import {
  Field,
  HttpEntity,
  Int,
  ModelAttribute,
  RequestBody,
  RequestBodyAdvice,
  RequestParam,
  Typed,
  Valid,
  Validator,
} from 'koa-argument-resolvers';
import { ClassValidator } from 'koa-argument-resolvers/class-validator';
import * as v from 'valibot';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { z as z3 } from 'zod/v3';
import { validatorOf } from '#internal/binding/validation/run-schema.js';
import { echo, serve } from '../support/http.js';
import { model } from './libraries.js';

// Mocha runs with unhandled rejections as errors, so each of these also shows that none was left.
describe("a user's rule", () => {
  const down = new Error('The database is down');
  const fail = async (millis = 1): Promise<never> => {
    await sleep(millis);
    throw down;
  };
  const schemas: Record<string, (rule: (value: any) => Promise<boolean>) => any> = {
    refine: (rule) => z.string().refine(rule),
    'a refine that is not declared async': (rule) => z.string().refine((it) => rule(it)),
    superRefine: (rule) =>
      z.string().superRefine(async (it, context) => {
        if (!(await rule(it))) context.addIssue('no');
      }),
    transform: (rule) =>
      z.lazy(() =>
        z
          .string()
          .transform(async (it) => ((await rule(it)) ? it : 1))
          .pipe(z.string()),
      ),
    'zod/mini': (rule) => mini.string().check(mini.refine(rule)),
    'zod 3': (rule) => z3.string().refine(rule),
    valibot: (rule) => v.pipeAsync(v.string(), v.checkAsync(rule)),
  };
  for (const [name, schemaOf] of Object.entries(schemas)) {
    it(`runs once, and its failure reaches Koa: ${name}`, async () => {
      let runs = 0;
      const schema = schemaOf(async (text) => (runs++, text === 'down' ? fail() : text === 'good'));
      for (const decorators of [
        [RequestParam('v', { type: schema })],
        [RequestParam('v', { type: String }), Valid(schema)],
        [ModelAttribute({ type: model({ v: [schema] }) })],
      ]) {
        const server = await serve(echo(...decorators));
        runs = 0;
        const statuses: number[] = [];
        for (const text of ['good', 'bad', 'down']) statuses.push((await server.send(`/?v=${text}`)).status);
        expect([statuses, runs, server.errors]).to.eql([[200, 400, 500], 3, [down]]);
      }
    });
  }

  it('is heard when others fail beside it', async () => {
    const throwing = z.string().refine(() => expect.fail('at once'));
    const late = z.string().refine(() => fail(5));
    const converter = { expected: 'a code', convert: () => fail(5) };
    for (const type_ of [
      z.object({ a: late.refine(() => fail(1)).refine(() => fail(10)), b: late }),
      z.object({ a: late, b: throwing }),
      z.object({ a: late.refine(() => expect.fail('at once')) }),
      model({
        a: late,
        b: v.pipe(
          v.string(),
          v.check(() => expect.fail('at once')),
        ),
      }),
      model({ a: converter, b: converter }),
    ]) {
      expect((await (await serve(echo(ModelAttribute({ type: type_ })))).send('/?a=1&b=2')).status).to.equal(500);
    }
    const advice = { supports: () => true, afterBodyRead: () => fail(), handleEmptyBody: () => fail() };
    const server = await serve(echo(RequestBody({ type: Object })), {
      bind: (it) => it.bind(RequestBodyAdvice).toConstantValue(advice),
    });
    expect([(await server.send('/', { json: {} })).status, (await server.send('/')).status]).to.eql([500, 500]);
    await sleep(20);
  });

  it('costs no promise where it is synchronous', () => {
    const schema = z.object({
      a: z
        .string()
        .refine((it) => it !== 'x', 'Not x')
        .transform((it) => it.length),
    });
    expect(validatorOf(schema)({ a: 'ab' })).to.eql({ value: { a: 2 } });
    expect((validatorOf(schema)({ a: 'x' }) as any).issues[0]).to.deep.include({ message: 'Not x', path: ['a'] });
  });

  it('is offered text in other forms by a schema that shows no structure', async () => {
    const { validate } = z.object({ page: z.number() })['~standard'];
    const server = await serve(
      echo(ModelAttribute({ type: { '~standard': { version: 1, vendor: 'own', validate } } })),
    );
    expect(await server.json('/?page=2')).to.eql({ value: { page: 2 } });
  });
});

describe('a refused value', () => {
  it('reaches no entity', async () => {
    const server = await serve(echo(Typed(HttpEntity, model({ n: Int }))));
    expect((await server.send('/', { json: { n: 'x' } })).faults).to.eql(['body n invalid']);
  });
});

describe('large data', () => {
  const numbers = Array.from({ length: 12_000 }, (_, index) => index);

  it('is validated once, whole', async () => {
    let runs = 0;
    const isConsistent = ({ ids, refs }) => (runs++, new Set([...ids, ...refs]).size === ids.length);
    const list = z.array(z.number()).default([]);
    const schema = z.object({ ids: list, refs: list }).refine(isConsistent);
    for (const decorators of [
      [RequestBody({ type: schema })],
      [RequestBody({ type: model({ ids: [Int], refs: [Int] }) }), Valid(schema)],
    ]) {
      await (await serve(echo(...decorators))).json('/', { json: { ids: numbers, refs: numbers } });
    }
    const rows = await serve(echo(RequestBody({ type: z.array(z.object({ n: z.number() }).refine(() => ++runs)) })));
    await rows.json('/', { json: numbers.slice(0, 6000).map((n) => ({ n })) });
    expect(runs).to.equal(6002);
  });

  it('is refused unvalidated where it is certain to have too many faults', async () => {
    class Row {
      @Field() @IsString() a!: string;
    }
    class Rows {
      @Field({ type: [Row] }) @ValidateNested() rows!: Row[];
    }
    const row = z.object({ a: z.string() });
    const bind = (it) => it.bind(Validator).toConstantValue(new ClassValidator());
    for (const [item, ...decorators] of [
      [{}, RequestBody({ type: z.object({ rows: z.array(z.union([row, z.object({ b: z.number() })])).nullable() }) })],
      [{}, RequestBody({ type: v.object({ rows: v.array(v.object({ a: v.string() })) }) })],
      [{}, RequestBody({ type: type({ rows: type({ a: 'string' }).array() }) })],
      [0, RequestBody({ type: z.object({ rows: z.array(z.number().positive()) }) })],
      [[], RequestBody({ type: z.object({ rows: z.array(z.string()) }) })],
      [{}, RequestBody({ type: Rows }), Valid(z.object({ rows: z.array(row) }))],
      [{}, RequestBody({ type: Rows }), Valid()],
      [{}, RequestBody({ type: model({ rows: [row] }) })],
    ]) {
      const answer = await (
        await serve(echo(...decorators), { bind })
      ).send('/', { json: { rows: numbers.map(() => item) } });
      expect(answer.json.detail).to.include('limits.faults');
    }
  });

  it('is validated no further once its rules have found too many faults', async () => {
    let runs = 0;
    const isPositive = (it: number) => (runs++, it > 0);
    const item = z.number().refine(isPositive);
    const zeros = (length: number) => Array<number>(length).fill(0);
    for (const [type_, json] of [
      [z.array(item), zeros(6000)],
      [z.array(z.array(item)), Array(600).fill(zeros(10))],
      [z.record(z.string(), item), Object.fromEntries(zeros(6000).entries())],
      [z.preprocess((it) => it, z.array(item)), zeros(6000)],
      [z.object({ a: z.array(item) }).refine(() => expect.fail('It saw unchecked items')), { a: zeros(6000) }],
      [v.array(v.pipe(v.number(), v.check(isPositive))), zeros(6000)],
      [z3.array(z3.number().refine(isPositive)), zeros(6000)],
    ] as any[]) {
      const server = await serve(echo(RequestBody({ type: type_ })), { limits: { faults: 100 } });
      runs = 0;
      expect((await server.send('/', { json })).json.detail).to.include('limits.faults');
      expect(runs).to.be.within(100, 800);
    }
    const valid = await serve(echo(RequestBody({ type: [Int] }), Valid(z.array(item))), { limits: { faults: 100 } });
    runs = 0;
    expect([(await valid.send('/', { json: zeros(6000) })).status, runs]).to.eql([400, 101]);
    expect(z.array(item).safeParse(zeros(6000)).error!.issues).to.have.length(6000);
  });

  it("is accepted where only another of a union's branches has too many faults", async () => {
    for (const type_ of [
      z3.union([z3.array(z3.number().negative()), z3.array(z3.number())]),
      z.union([z.array(z.number().refine((it) => it < 0)), z.array(z.number())]),
      v.union([
        v.array(
          v.pipe(
            v.number(),
            v.check((it) => it < 0),
          ),
        ),
        v.array(v.number()),
      ]),
    ]) {
      const server = await serve(echo(RequestBody({ type: type_ })), { limits: { faults: 100 } });
      expect((await server.json('/', { json: numbers })).value).to.eql(numbers);
    }
  });

  it("waits for zod 3's asynchronous rules", async () => {
    const rule = async (it: number) => (it < 0 ? expect.fail('down') : it !== 0.5);
    const ruled = () => z3.array(z3.number().refine(rule));
    for (const [type_, first, status] of [
      [ruled(), 0, 200],
      [ruled(), 0.5, 400],
      [ruled(), -1, 500],
      [z3.array(z3.preprocess(async (it) => it, z3.number())), 0, 200],
    ] as any[]) {
      const server = await serve(echo(RequestBody({ type: type_ })));
      expect((await server.send('/', { json: [first, ...numbers.slice(0, 3000)] })).status).to.equal(status);
    }
  });

  it('is accepted where a schema mends what looks wrong', async () => {
    for (const item of [z.string().trim().max(1), z.number().catch(0), z.preprocess(() => 1, z.number())]) {
      const server = await serve(echo(RequestBody({ type: z.array(item) })));
      expect((await server.send('/', { json: numbers.map(() => '  a  ') })).status).to.equal(200);
    }
  });

  it('is read once however deep its unions go', async () => {
    const node = (name: string) => ({
      type: 'object',
      properties: { kid: { $ref: '#' }, [name]: {} },
      required: [name],
    });
    const input = () => ({ anyOf: [node('a'), node('b')] });
    const schema = {
      '~standard': { version: 1 as const, vendor: 'own', validate: () => ({ value: 'read' }), jsonSchema: { input } },
    };
    const json = Array.from({ length: 60 }).reduce((kid) => ({ kid, b: 1 }), { b: 1 });
    expect(await (await serve(echo(RequestBody({ type: schema })))).json('/', { json })).to.eql({ value: 'read' });
  });
});
