import { DEFAULT_LIMITS as limits } from '#internal/http/limits.js';
import { toMultiValueMap } from '#internal/http/pairs.js';
import { parseForm, parseUrlencoded } from '#internal/http/url/urlencoded.js';
import { expect } from 'chai';
import fc from 'fast-check';
import { RequestError } from 'koa-argument-resolvers';
import { attempt, flatten, grouped, holds, HOSTILE, soup, text } from '../../support/properties.js';

describe('for any input', () => {
  holds('a query comes back as URLSearchParams wrote it', [fc.array(fc.tuple(text, text))], (pairs) => {
    expect(flatten(toMultiValueMap(parseUrlencoded(new URLSearchParams(pairs).toString(), limits)))).to.eql(
      grouped(pairs),
    );
  });

  holds(
    'a query reads as in URLSearchParams, unless that would garble it',
    [soup('a', 'b', '=', '&', '+', '%', '%4', '%41', '%C3', '%A9', '%zz', ';', ...HOSTILE)],
    (query) => {
      const theirs = grouped(new URLSearchParams(query));
      const ours = attempt(RequestError, () => flatten(toMultiValueMap(parseUrlencoded(query, limits))));
      expect(ours).to.eql(JSON.stringify(theirs).includes('\uFFFD') ? undefined : theirs);
    },
  );
});

describe('a form', () => {
  const read = (form: string, charset?: string) =>
    toMultiValueMap(parseForm(Buffer.from(form), charset, limits)).getFirst('a');

  it('is decoded by its _charset_ field, unless its Content-Type or a byte-order mark says otherwise', () => {
    expect([read('a=%80&_charset_=windows-1252'), read('_charset_=GBK&a=%C7%FE')]).to.eql(['€', '渠']);
    expect(read('_charset_=GBK&a=%C3%A9', 'utf-8')).to.equal('é');
    expect(read('\uFEFFa=%C3%A9&_charset_=GBK')).to.equal('é');
    expect(read('_charset_=&x_charset_=GBK&a=%C3%A9')).to.equal('é');
    expect(() => read('_charset_=klingon')).to.throw(RequestError, 'unknown charset');
  });
});
