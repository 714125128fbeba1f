import { DEFAULT_LIMITS as limits } from '#internal/http/limits.js';
import { parseUrlencoded, toMultiValueMap } from '#internal/http/url/urlencoded.js';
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
