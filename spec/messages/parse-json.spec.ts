import { parseJson } from '#internal/messages/parse-json.js';
import { DEFAULT_LIMITS as limits } from '#internal/http/limits.js';
import { expect } from 'chai';
import fc from 'fast-check';
import { RequestError } from 'koa-argument-resolvers';
import { attempt, holds } from '../support/properties.js';

describe('for any input', () => {
  const literal = fc.stringMatching(/^-?(0|[1-9]\d{0,20})(\.\d{1,20})?([eE][+-]?\d{1,4})?$/);
  holds('a JSON number reads the same alone and beside a long one', [literal, fc.nat(20)], (number, indent) => {
    const read = (tail: string) =>
      attempt(
        RequestError,
        () => (parseJson(`[${' '.repeat(indent)}${number}${tail}]`, limits, { source: 'body' }) as unknown[])[0],
      );
    expect(read('')).to.equal(read(',10000000000000000000'));
  });

  holds(
    'JSON reads as in JSON.parse, with long integers exact',
    [fc.json(), fc.bigInt({ min: 2n ** 53n })],
    (source, big) => {
      const plain = (value) => JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? Number(item) : item));
      const [value, long] = parseJson(`[${source},${big}]`, limits, { source: 'body' }) as unknown[];
      expect([plain(value), long]).to.eql([plain(JSON.parse(source)), big]);
    },
  );
});

describe('JSON', () => {
  const read = (source: string) => parseJson(source, limits, { source: 'body' });

  it('is held to the depth limit exactly, whatever its strings hold', () => {
    const nested = (depth: number) => `${'{"]}":['.repeat(depth / 2)}"[[{{"${']}'.repeat(depth / 2)}`;
    expect(read(nested(64))).to.be.an('object');
    for (const deep of [`[${nested(64)}]`, '['.repeat(65) + ']'.repeat(65), '['.repeat(65)])
      expect(() => read(deep)).to.throw(RequestError, 'limits.depth');
    expect(() => read('['.repeat(50_000) + ']'.repeat(50_000))).to.throw(RequestError, 'limits.depth');
  });

  it('keeps what only looks like an inexact number in a string', () => {
    const texts = ['550e8400-1e999', 'a, 1e999', ':12345678901234567890'];
    expect(read(JSON.stringify(texts))).to.eql(texts);
  });

  it('is refused without a quotation of it', () => {
    const padding = '"padding":"some more text"';
    for (const source of ['{"p":hunter2}', `{${padding},"p":hunter2,${padding}}`, 'hunter2', `{"p":"hunter2" x}`])
      expect(() => read(source)).to.throw(RequestError, /^(?!.*unter).*not valid JSON: \w/);
  });
});
