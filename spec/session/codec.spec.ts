import { decodeValue, encodeValue } from '#internal/session/codec.js';
import { inspect } from 'node:util';
import { expect } from 'chai';
import fc from 'fast-check';
import { holds, HOSTILE } from '../support/properties.js';

describe('for any input', () => {
  const stored = fc.anything({
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    key: fc.constantFrom('a', '$type', 'value', ...HOSTILE),
    values: [fc.string(), fc.integer(), fc.constantFrom(null, NaN, 'Date')],
  });
  holds('a session value comes back', [stored], (value) => {
    const back = decodeValue(JSON.parse(JSON.stringify(encodeValue(value))));
    expect(inspect(back, { depth: null })).to.equal(inspect(value, { depth: null }));
  });
});
