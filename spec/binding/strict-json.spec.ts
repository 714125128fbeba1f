import { type } from 'arktype';
import { expect } from 'chai';
import { RequestBody, RequestPart } from 'koa-argument-resolvers';
import * as v from 'valibot';
import { z } from 'zod';
import { echo, multipart, serve } from '../support/http.js';
import { LIBRARIES } from './libraries.js';

describe('strict JSON', () => {
  for (const [name, { object, list, nullable, variant, ...is }] of Object.entries(LIBRARIES)) {
    const type_ = object({
      'n?': is.int,
      'on?': is.boolean,
      'text?': is.text,
      'at?': is.date,
      'sort?': is.choice,
      'parent?': nullable(is.int),
      'rows?': list(object({ n: is.int })),
      'either?': variant,
    });
    const good = {
      n: 1,
      on: true,
      text: '',
      at: '2030-01-01T00:00:00.000Z',
      sort: 'asc',
      parent: null,
      rows: [{ n: 1 }],
    };

    it(`wants declared types for ${name}`, async () => {
      for (const server of [
        await serve(echo(RequestBody({ type: type_, coerce: false }))),
        await serve(echo(RequestBody({ type: type_ })), { json: { coerce: false } }),
      ]) {
        expect(await server.json('/', { json: good })).to.eql({ value: good });
        for (const json of [
          { n: '1' },
          { n: null },
          { on: 1 },
          { on: 'true' },
          { text: 1 },
          { at: '' },
          { sort: 'ASC' },
          { parent: '' },
          { rows: [{ n: '1' }] },
        ]) {
          const { status, faults } = await server.send('/', { json });
          expect([status, faults[0]?.startsWith(`body ${Object.keys(json)[0]}`)], JSON.stringify(json)).to.eql([
            400,
            true,
          ]);
        }
      }
      const lenient = await serve(echo(RequestBody({ type: type_, coerce: true })), { json: { coerce: false } });
      expect(await lenient.json('/', { json: { n: '1' } })).to.eql({ value: { n: 1 } });
    });

    it(`refuses unknown fields at every depth for ${name}`, async () => {
      const json = { role: 1, rows: [{ n: 1, m: 2 }], either: { type: 'count', value: 1, x: 1 } };
      const paths = ['role', 'rows[0].m', 'either.x'];
      const body = await serve(echo(RequestBody({ type: type_, unknownFields: 'refuse' })));
      expect((await body.send('/', { json })).faults).to.have.members(paths.map((path) => `body ${path} unknown`));
      expect(await body.json('/', { json: good })).to.eql({ value: good });
      const part = await serve(echo(RequestPart('p', { type: type_ })), { json: { unknownFields: 'refuse' } });
      const answer = await part.send('/', multipart([['name="p"', JSON.stringify(json)]]));
      expect(answer.faults).to.have.members(paths.map((path) => `part p.${path} unknown`));
    });
  }

  it('leaves other keys to a schema that asks for them', async () => {
    for (const schema of [z.looseObject({}), v.looseObject({}), type({ '[string]': 'number' })]) {
      const server = await serve(echo(RequestBody({ type: schema, unknownFields: 'refuse' })));
      expect(await server.json('/', { json: { a: 1 } })).to.eql({ value: { a: 1 } });
    }
  });
});
