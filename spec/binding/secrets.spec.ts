import { type } from 'arktype';
import { expect } from 'chai';
import {
  BindingResult,
  Int,
  ModelAttribute,
  PostMapping,
  RequestBody,
  RequestParam,
  Typed,
  Valid,
} from 'koa-argument-resolvers';
import * as v from 'valibot';
import { z } from 'zod';
import { echo, serve } from '../support/http.js';
import { field, model } from './libraries.js';

const SECRET = 'Hunter"2';
const leaks = (text: string) => /hunter/i.test(text);

describe('a secret', () => {
  const rules: Record<string, any> = {
    zod: z
      .string()
      .toUpperCase()
      .refine(() => false, { error: ({ input }) => `${input as string} is too weak` }),
    valibot: v.pipe(v.string(), v.email()),
    arktype: type('string.email'),
  };
  const objects = { zod: z.object, valibot: v.object, arktype: type } as Record<string, any>;

  for (const [library, rule] of Object.entries(rules)) {
    it(`is in no problem and no BindingResult, for ${library}`, async () => {
      const object = objects[library];
      const cases: [string, any, any?][] = [
        ['newPassword', object({ user: object({ newPassword: rule }) })],
        ['api_TOKEN', model({ user: model({ api_TOKEN: rule }) })],
        ['pin', model({ user: model({ pin: field({ type: rule, secret: true }) }) })],
        ['pin', model({ user: field({ type: model({ pin: Int }), secret: true }) })],
        [
          'pin',
          model({ user: model({ pin: field({ type: String, secret: true }) }) }),
          object({ user: object({ pin: rule }) }),
        ],
      ];
      for (const [name, type_, schema] of cases) {
        const valid: any = schema ? Valid(schema) : () => {};
        class Users {
          @PostMapping('/json') json(@RequestBody({ type: type_ }) @valid _value) {}
          @PostMapping('/form') form(@ModelAttribute({ type: type_ }) @valid _value, @Typed(BindingResult) errors) {
            errors.rejectValue(`user.${name}`, 'weak', 'is weak');
            return errors;
          }
        }
        const server = await serve(Users);
        const problem = await server.send('/json', { json: { user: { [name]: SECRET } } });
        const page = await server.send('/form', { form: `user.${name}=${SECRET}` });
        expect([problem.status, page.json.length, leaks(problem.text + page.text)], problem.text + page.text).to.eql([
          400,
          2,
          false,
        ]);
      }
    });

    it(`is not echoed as a named value, for ${library}`, async () => {
      for (const [name, options] of [
        ['client_secret', {}],
        ['pin', { secret: true }],
        ['tokens', { type: [Int] }],
      ] as const) {
        const server = await serve(echo(RequestParam(name, { type: rule, ...options })));
        const { status, text } = await server.send(`/?${name}=${encodeURIComponent(SECRET)}`);
        expect([status, leaks(text)], text).to.eql([400, false]);
      }
    });
  }

  it('is not told by a rule about its object, by its twin, or by JSON that is broken', async () => {
    const twins = z.object({ password: z.string(), again: z.string() }).refine(() => false, { path: ['again'] });
    const json = { password: SECRET, again: SECRET };
    for (const schema of [type({ password: 'string' }).narrow(() => false), twins]) {
      const { status, text } = await (await serve(echo(RequestBody({ type: schema })))).send('/', { json });
      expect([status, leaks(text)], text).to.eql([400, false]);
    }
    const named = await serve(echo(RequestParam('user', { type: v.object({ password: v.string() }) })));
    for (const sent of ['{"password":hunter2}', 'password,hunter2,x', '["hunter2"]']) {
      const { status, text } = await named.send(`/?user=${encodeURIComponent(sent)}`);
      expect([status, leaks(text)], text).to.eql([400, false]);
    }
  });

  it('keeps a message that does not tell it, and the values beside it', async () => {
    const schema = z.object({ password: z.string().min(12, 'Use twelve characters'), age: z.number() });
    const { json } = await (
      await serve(echo(RequestBody({ type: schema })))
    ).send('/', { json: { password: SECRET, age: 'x' } });
    expect(json.errors.map(({ value }) => value)).to.eql([undefined, 'x']);
    expect(json.errors[0].message).to.equal('Use twelve characters');
  });
});
