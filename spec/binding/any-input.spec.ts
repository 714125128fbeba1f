import { tryConvert } from '#internal/binding/conversion/conversion-service.js';
import { dateConverter } from '#internal/binding/conversion/dates.js';
import { NUMBER } from '#internal/binding/conversion/numbers.js';
import { formatFieldPath, parseFieldPath } from '#internal/binding/field-path.js';
import { findCookie } from '#internal/http/cookies.js';
import { expect } from 'chai';
import { parseCookie } from 'cookie';
import fc from 'fast-check';
import { ModelAttribute, ModelAttributeResolver, RequestError } from 'koa-argument-resolvers';
import { tryResolver } from 'koa-argument-resolvers/testing';
import { z } from 'zod';
import { Person } from '../conformance/models.js';
import { containerOf } from '../support/http.js';
import { holds, HOSTILE, soup } from '../support/properties.js';

describe('for any input', () => {
  holds(
    'a cookie reads as in the cookie package',
    [soup('a', 'ab', 'b', '=', ';', '; ', ' ', '\t', '"', '%41')],
    (header) => {
      expect(findCookie(header, 'a')).to.equal(parseCookie(header, { decode: (value) => value }).a);
    },
  );

  const key = fc.stringMatching(/^[a-z_][a-z. -]{0,5}$/);
  holds(
    'a field path comes back as it was written',
    [fc.stringMatching(/^[a-z]+$/), fc.array(fc.oneof(key, fc.nat()))],
    (head, rest) => {
      expect(parseFieldPath(formatFieldPath([head, ...rest]), 64)).to.eql([head, ...rest.map(String)]);
    },
  );

  const container = containerOf([]);
  const path = soup(
    'items',
    'attrs',
    'tags',
    'address',
    'zip',
    '.',
    '[',
    ']',
    '[0]',
    '[3]',
    '[]',
    '_',
    '!',
    "'",
    ...HOSTILE.flatMap((it) => [it, `.${it}`, `[${it}]`]),
  );
  for (const [name, type] of Object.entries({
    class: Person,
    schema: z.looseObject({ attrs: z.record(z.string(), z.any()).optional(), tags: z.array(z.number()).optional() }),
  })) {
    holds(
      `a ${name} binds or is refused`,
      [fc.array(fc.tuple(path, fc.constantFrom('', '1', 'a,b')), { maxLength: 4 })],
      async (pairs) => {
        const request = { body: new URLSearchParams(pairs) };
        const result = await tryResolver(new ModelAttributeResolver(), {
          decorators: [ModelAttribute({ type })],
          request,
          container,
        }).catch((error) => error);
        expect([RequestError.prototype, Person.prototype, Object.prototype]).to.include(Object.getPrototypeOf(result));
      },
    );
  }

  const date = fc.date({ min: new Date('0000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
  holds('a date comes back from ISO, HTTP and a pattern', [date], (sent) => {
    expect(dateConverter().convert(sent.toISOString())).to.eql(sent);
    expect(dateConverter().convert(sent.toUTCString())!.getTime()).to.equal(Math.floor(sent.getTime() / 1000) * 1000);
    expect(dateConverter("yyyy-MM-dd'T'HH:mm:ss.SSSXXX").convert(sent.toISOString())).to.eql(sent);
  });

  holds('a day never rolls over', [fc.nat(9999), fc.nat(14), fc.nat(33)], (year, month, day) => {
    const written = `${String(year).padStart(4, '0')}-${String(month).padStart(2, '0')}-${String(day).padStart(2, '0')}`;
    const exists = new Date(written).toJSON()?.startsWith(written) ?? false;
    expect(dateConverter().convert(written)?.toISOString().slice(0, 10)).to.equal(exists ? written : undefined);
  });

  holds('a short number reads as in Number', [soup(...'0123456789..'.split(''))], (written) => {
    const value = written === '' ? NaN : Number(written);
    expect(tryConvert(NUMBER, written)).to.equal(Number.isNaN(value) ? undefined : value);
  });

  holds('a number comes back as it was written', [fc.double({ noNaN: true, noDefaultInfinity: true })], (value) => {
    expect(tryConvert(NUMBER, String(value))).to.equal(value);
  });
});
