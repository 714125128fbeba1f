import { parseJson } from '#internal/messages/parse-json.js';
import { DEFAULT_LIMITS as limits } from '#internal/http/limits.js';
import { expect } from 'chai';
import fc from 'fast-check';
import { RequestError } from 'koa-argument-resolvers';
import { attempt, holds } from '../support/properties.js';

describe('for any input', () => {
  const literal = fc.stringMatching(/^-?(0|[1-9]\d{0,20})(\.\d{1,20})?([eE][+-]?\d{1,4})?$/);
  holds(
    'a JSON number reads the same in a body of few brackets and of many',
    [literal, fc.nat(20)],
    (number, indent) => {
      const read = (tail: string) =>
        attempt(
          RequestError,
          () => (parseJson(`[${' '.repeat(indent)}${number}${tail}]`, limits, { source: 'body' }) as unknown[])[0],
        );
      expect(read('')).to.equal(read(',[]'.repeat(70)));
    },
  );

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
