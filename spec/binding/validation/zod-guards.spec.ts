import { expect } from 'chai';
import { RequestBody } from 'koa-argument-resolvers';
import { z } from 'zod';
import { echo, later, serve } from '../../support/http.js';

describe('a compiled zod schema', () => {
  const many = (text: string) => Array<string>(6000).fill(text);
  let seen = 0;

  async function expectBounded(compile: (schema: z.ZodType) => z.ZodType) {
    const emails = () =>
      z.array(
        z
          .string()
          .overwrite((text) => (seen++, text))
          .check(z.email()),
      );
    const inField = (list: string[]) => ({ list });
    for (const [schema, wrap] of [
      [emails(), (list: string[]) => list],
      [z.object({ list: emails() }), inField],
      // The compiler leaves this kind to the interpreter.
      [z.object({ list: z.xor([emails(), z.null()]) }), inField],
    ] as const) {
      const server = await serve(echo(RequestBody({ type: compile(schema) })), { limits: { faults: 100 } });
      for (let round = 0; round < 3; round++) {
        seen = 0;
        expect((await server.send('/', { json: wrap(many('none')) })).status).to.equal(400);
        expect(seen).to.be.within(100, 400);
        expect((await server.json('/', { json: wrap(many('a@b.test')) })).value).to.eql(wrap(many('a@b.test')));
      }
    }
  }

  it('is stopped in a flood of faults', () => expectBounded((schema) => z.compile(schema, { strict: true })));

  it('is stopped in a flood of faults where the process compiles every schema', async () => {
    await import('zod/compile');
    later(() => Reflect.deleteProperty(z.config(), 'postProcessor'));
    await expectBounded((schema) => schema);
  });
});
