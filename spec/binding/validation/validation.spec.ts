import { type } from 'arktype';
import { expect } from 'chai';
import { IsEmail, Min, ValidateNested } from 'class-validator';
import {
  BindingResult,
  Field,
  Int,
  ModelAttribute,
  PostMapping,
  RequestBody,
  RequestParam,
  RequestPart,
  Valid,
  Validator,
} from 'koa-argument-resolvers';
import { ClassValidator } from 'koa-argument-resolvers/class-validator';
import * as v from 'valibot';
import { z } from 'zod';
import { Address, Item, Person } from '../../conformance/models.js';
import { echo, multipart, serve } from '../../support/http.js';

describe('validation', () => {
  const rules = {
    zod: z.object({ qty: z.number().min(1), sku: z.string().optional() }),
    'zod, asynchronous': z.object({ qty: z.number().refine(async (n) => n >= 1) }),
    valibot: v.object({ qty: v.pipe(v.number(), v.minValue(1)) }),
    'valibot, asynchronous': v.objectAsync({
      qty: v.pipeAsync(
        v.number(),
        v.checkAsync(async (n) => n >= 1),
      ),
    }),
    arktype: type({ qty: 'number >= 1', 'sku?': 'string' }),
  };
  for (const [name, schema] of Object.entries(rules)) {
    it(`takes ${name} on a model, a body and a part`, async () => {
      const sources = {
        parameter: [ModelAttribute({ type: Item }), (qty) => ({ form: `qty=${qty}` })],
        body: [RequestBody({ type: Item }), (qty) => ({ json: { qty } })],
        part: [RequestPart('item', { type: Item }), (qty) => multipart([['name="item"', JSON.stringify({ qty })]])],
      } as const;
      for (const [source, [decorator, request]] of Object.entries(sources)) {
        const server = await serve(echo(decorator, Valid(schema)));
        const place = `${source} ${source === 'part' ? 'item.' : ''}qty`;
        expect(await server.json('/', request(1))).to.eql({ value: { qty: 1 } });
        expect((await server.send('/', request(0))).faults).to.eql([`${place} constraint`]);
        expect((await server.send('/', request('x'))).faults).to.eql([`${place} invalid`]);
      }
    });
  }

  it('takes arktype on a single value', async () => {
    const server = await serve(echo(RequestParam('v', { type: Int }), Valid(type('number < 3'))));
    expect([await server.json('/?v=2'), (await server.send('/?v=3')).faults]).to.eql([
      { value: 2 },
      ['parameter v constraint'],
    ]);
  });

  it('uses class-validator where that is bound', async () => {
    class Line {
      @Field() @Min(1) qty!: number;
    }
    class Order {
      @Field({ name: 'e-mail' }) @IsEmail() email!: string;
      @Field({ type: [Line] }) @ValidateNested() lines!: Line[];
    }
    const bind = (it) => it.bind(Validator).toConstantValue(new ClassValidator());
    const server = await serve(echo(RequestBody({ type: [Order] }), Valid()), { bind });
    expect((await server.send('/', { json: [{ 'e-mail': 'a@example.com', lines: [{ qty: 1 }] }] })).status).to.equal(
      200,
    );
    const refused = await server.send('/', { json: [{ 'e-mail': 'a', lines: [{ qty: 1 }, { qty: 0 }] }] });
    expect(refused.faults).to.eql(['body [0].e-mail constraint', 'body [0].lines[1].qty constraint']);
  });

  it('hands conversion and validation errors to a BindingResult, with what was typed', async () => {
    const schema = z.object({
      name: z.string().trim().min(2),
      age: z.number(),
      address: z.object({ zip: z.number().min(10) }),
    });
    let result!: BindingResult<Person>;
    class Form {
      @PostMapping() post(@Valid(schema) _person: Person, errors: BindingResult<Person>) {
        result = errors;
      }
    }
    const server = await serve(Form);
    await server.send('/', { form: 'name=+Al+&age=1O&address.zip=07' });
    expect(result.fieldErrors.map(({ field, code, rejectedValue }) => [field, code, rejectedValue])).to.eql([
      ['age', 'invalid', '1O'],
      ['address.zip', 'constraint', '07'],
    ]);
    expect([result.getFieldValue('name'), result.getFieldError('name'), result.target!.address!.zip]).to.eql([
      ' Al ',
      undefined,
      7,
    ]);
    await server.send('/', { form: 'address[zip]=x' });
    expect([result.getFieldError('address[zip]')!.code, result.getFieldValue('address.zip')]).to.eql(['invalid', 'x']);
    await server.send('/', { form: 'name=+Al+&age=1&address.zip=10&address.city=Oslo' });
    expect([
      result.hasErrors(),
      result.target!.name,
      result.target!.address instanceof Address,
      result.target!.address!.city,
    ]).to.eql([false, 'Al', true, 'Oslo']);
    result.rejectValue('name', 'taken', 'is taken');
    result.reject('closed', 'We are closed');
    expect([result.fieldErrors.length, result.globalErrors[0].code, result.allErrors.length]).to.eql([1, 'closed', 2]);
  });
});
