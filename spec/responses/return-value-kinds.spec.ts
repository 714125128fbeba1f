import { Readable } from 'node:stream';
import { expect } from 'chai';
import { GetMapping, RequestParam, ResponseEntity, ResponseStatus } from 'koa-argument-resolvers';
import { serve } from '../support/http.js';
import { returning } from './returning.js';

describe('return values', () => {
  const [JSON_TYPE, TEXT, BYTES] = [
    'application/json; charset=utf-8',
    'text/plain; charset=utf-8',
    'application/octet-stream',
  ];
  const grid: [string, (ctx) => unknown, number, string | undefined, string][] = [
    ['an object', () => ({ a: 'é' }), 200, JSON_TYPE, '{"a":"é"}'],
    ['false', () => false, 200, JSON_TYPE, 'false'],
    ['zero, later', async () => 0, 200, JSON_TYPE, '0'],
    ['maps, sets and bigints', () => ({ m: new Map([['k', new Set([1n])]]) }), 200, JSON_TYPE, '{"m":{"k":["1"]}}'],
    ['a Date', () => new Date(0), 200, JSON_TYPE, '"1970-01-01T00:00:00.000Z"'],
    ['a bigint', () => 5n, 200, JSON_TYPE, '"5"'],
    ['markup', () => '<script>', 200, TEXT, '<script>'],
    ['"redirect:"', () => 'redirect:/x', 200, TEXT, 'redirect:/x'],
    ['empty text', () => '', 200, TEXT, ''],
    ['a buffer', () => Buffer.from('b'), 200, BYTES, 'b'],
    ['a Uint8Array', () => new Uint8Array([97]), 200, BYTES, 'a'],
    ['a stream', () => Readable.from(['s']), 200, BYTES, 's'],
    ['a blob', () => new Blob(['b'], { type: 'image/png' }), 200, 'image/png', 'b'],
    ['a fetch response', () => new Response('r', { status: 202, headers: { 'content-type': 'a/b' } }), 202, 'a/b', 'r'],
    ['a web stream', () => new Blob(['w']).stream(), 200, BYTES, 'w'],
    ['nothing', () => undefined, 204, undefined, ''],
    ['null', () => null, 204, undefined, ''],
    ['nothing, with a body set', (ctx) => void (ctx.body = 'set'), 200, TEXT, 'set'],
    ['nothing, with 404 set', (ctx) => void (ctx.status = 404), 404, TEXT, 'Not Found'],
    [
      'text, with a status and type set',
      (ctx) => ((ctx.status = 202), (ctx.type = 'html'), '<p>'),
      202,
      'text/html; charset=utf-8',
      '<p>',
    ],
    ['an entity', () => new ResponseEntity(202, { a: 1 }), 202, JSON_TYPE, '{"a":1}'],
    ['an empty entity', () => ResponseEntity.notFound(), 404, undefined, ''],
    [
      'an entity with a type',
      () => ResponseEntity.ok('a,b').header('Content-Type', 'text/csv'),
      200,
      'text/csv',
      'a,b',
    ],
  ];
  for (const [name, make, status, type, text] of grid) {
    it(`answers ${name}`, async () => {
      const answer = await (await returning(make)).send('/');
      expect([answer.status, answer.headers['content-type'], answer.text]).to.eql([status, type, text]);
      if (answer.headers['content-length'])
        expect(Number(answer.headers['content-length'])).to.equal(answer.bytes.length);
    });
  }

  it('takes the status from @ResponseStatus', async () => {
    class Created {
      @GetMapping() @ResponseStatus(201) get(@RequestParam() full: boolean) {
        return full ? [1] : undefined;
      }
    }
    const server = await serve(Created);
    expect(await server.send('/?full=1')).to.include({ status: 201, text: '[1]' });
    expect(await server.send('/?full=0')).to.include({ status: 201, text: '' });
    expect(await server.send('/')).to.include({ status: 400 });
  });
});
