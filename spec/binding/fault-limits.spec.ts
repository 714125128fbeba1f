import { expect } from 'chai';
import { Field, ModelAttribute, RequestBody } from 'koa-argument-resolvers';
import { z } from 'zod';
import { echo, serve } from '../support/http.js';

describe('limits on faults', () => {
  it('count list gaps over the whole request, and cut long names and values in a problem', async () => {
    class Grid {
      @Field({ type: [() => Grid] }) rows?: Grid[];
    }
    const server = await serve(echo(ModelAttribute({ type: Grid })));
    expect((await server.send('/?rows[600].rows[600].x=1')).json.detail).to.include('limits.listGaps');
    const long = 'x'.repeat(200_000);
    const strict = await serve(echo(RequestBody({ type: z.record(z.string(), z.strictObject({ n: z.number() })) })));
    expect((await strict.send('/', { json: { [long]: { n: long, [long]: 1 } } })).bytes.length).to.be.below(3000);
  });

  it('refuse a flood of faults before a validator has to hold them, wherever in the data it is', async () => {
    let largest = 0;
    const rows = z.array(z.object({ a: z.string(), b: z.string() }));
    const schema = z.discriminatedUnion('kind', [z.object({ kind: z.literal('k'), pad: z.array(z.number()), rows })]);
    const validate = async (data) => {
      const result = await schema['~standard'].validate(data);
      largest = Math.max(largest, result.issues?.length ?? 0);
      return result;
    };
    const watched = { '~standard': { ...schema['~standard'], validate } };
    const server = await serve(echo(RequestBody({ type: watched })));
    const body = (count: number, row: object) => ({
      json: { pad: Array(150_000).fill(1), rows: Array.from({ length: count }, () => row), kind: 'k' },
    });
    expect((await server.send('/', body(200_000, {}))).json.detail).to.equal(
      'Body exceeds the limit of 10000 validation faults (limits.faults).',
    );
    expect(largest).to.be.at.most(20_010);
    expect((await server.send('/', body(2, { a: '' }))).faults).to.eql([
      'body rows[0].b constraint',
      'body rows[1].b constraint',
    ]);
    expect((await server.json('/', body(20_000, { a: '', b: '' }))).value.rows).to.have.length(20_000);
  });
});
