import { expect } from 'chai';
import * as rules from 'class-validator';
import { Field, Int, partialOf, PostMapping, RequestBody, Valid, Validator } from 'koa-argument-resolvers';
import { ClassValidator } from 'koa-argument-resolvers/class-validator';
import { z } from 'zod';
import { faultsOf, serveDescribed } from './support.js';

/** That the document and the server agree on each body: the first is valid, and each change to it is not. */
async function expectAgreement(type, schema, valid: object, changes: object[], options?: rules.ValidatorOptions) {
  class Checked {
    @PostMapping('/') take(@RequestBody({ type }) @Valid(schema) _body: any) {}
  }
  const bind = (container) => container.bind(Validator).toConstantValue(new ClassValidator(options));
  const { document, call } = await serveDescribed(Checked, { bind });
  const described = document.paths['/'].post.requestBody.content['application/json'].schema;
  for (const change of [{}, ...changes]) {
    const json = JSON.parse(JSON.stringify({ ...valid, ...change }));
    const verdicts = [faultsOf(document, described, json).length === 0, (await call('/', { json })).status === 204];
    expect(verdicts, JSON.stringify(json)).to.eql(Array(2).fill(Object.keys(change).length === 0));
  }
}

describe("@Valid's rules in the document", () => {
  it('are those of its schema, at every depth and under wire names', async () => {
    class Line {
      @Field({ name: 'qty' }) quantity?: number;
      @Field({ type: [() => Line] }) parts?: Line[];
    }
    class Order {
      @Field({ type: [Line] }) lines?: Line[];
      @Field({ nullable: true }) note?: string;
      @Field() state?: string;
      @Field({ type: Int }) page = 1;
      @Field() at?: Date;
    }
    const line: any = z.object({ quantity: z.int().min(1), parts: z.lazy(() => z.array(line)).optional() });
    const order = z.object({
      lines: z.array(line).min(1),
      note: z.string().max(3).optional(),
      state: z.enum(['new', 'paid']),
      page: z.number().max(9),
      at: z.date().optional(),
    });
    await expectAgreement(Order, order, { lines: [{ qty: 1 }], state: 'new', at: '2030-01-01T00:00:00Z' }, [
      { lines: [] },
      { lines: [{}] },
      { lines: [{ qty: 1.5 }] },
      { lines: [{ qty: 1, parts: [{ qty: 1, parts: [{ qty: 0 }] }] }] },
      { note: 'long' },
      { note: null },
      { state: 'lost' },
      { state: undefined },
      { page: 10 },
    ]);
  });

  class PostalAddress {
    @Field() @rules.Matches(/^\d{4}$/) zip?: string;
  }
  class Signup {
    @Field({ name: 'user_name' }) @rules.Length(2, 5) @rules.IsNotEmpty() name?: string;
    @Field() @rules.IsOptional() @rules.IsEmail() email?: string;
    @Field({ type: Number }) @rules.IsInt() @rules.Min(18) age = 20;
    @Field({ type: [String] }) @rules.ArrayMaxSize(2) @rules.IsIn(['a', 'b'], { each: true }) tags?: string[];
    @Field() @rules.ValidateNested() home?: PostalAddress;
    @Field() @rules.IsOptional() @rules.IsEnum(['x', 'y']) axis?: string;
    @Field() unchecked?: PostalAddress;
    @Field() @rules.ValidateIf(() => false) @rules.MinLength(9) sometimes?: string;
  }
  const signup = { user_name: 'Ada', tags: ['a'], axis: 'x', unchecked: { zip: 'x' }, sometimes: 'x' };

  it("are class-validator's", () =>
    expectAgreement(Signup, undefined, signup, [
      { user_name: 'A' },
      { user_name: 'Adaline' },
      { user_name: undefined },
      { email: 'x' },
      { axis: 'z' },
      { age: 17 },
      { age: 18.5 },
      { tags: ['a', 'a', 'b'] },
      { tags: ['c'] },
      { tags: undefined },
      { home: { zip: '1' } },
      { home: {} },
    ]));

  it('require nothing of a partial model, or where the validator passes over what is missing', async () => {
    await expectAgreement(partialOf(Signup), undefined, {}, [{ user_name: 'A' }]);
    await expectAgreement(Signup, undefined, {}, [{ user_name: 'A' }], { skipMissingProperties: true });
  });
});
