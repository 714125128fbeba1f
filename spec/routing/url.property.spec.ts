import { DEFAULT_LIMITS as limits } from '#internal/http/limits.js';
import { parseMatrixSegment } from '#internal/http/url/path-variables.js';
import { pathOf, queryOf } from '#internal/http/url/request-target.js';
import { parseUrlencoded } from '#internal/http/url/urlencoded.js';
import { expect } from 'chai';
import fc from 'fast-check';
import Koa from 'koa';
import { RequestError, UriComponentsBuilder } from 'koa-argument-resolvers';
import { attempt, flatten, grouped, holds, HOSTILE, soup, text } from '../support/properties.js';

describe('for any input', () => {
  holds(
    'matrix variables come back as they were written',
    [fc.array(fc.tuple(text, fc.array(text, { minLength: 1 })))],
    (pairs) => {
      const segment = pairs
        .map(([name, values]) => `;${encodeURIComponent(name)}=${values.map(encodeURIComponent).join(',')}`)
        .join('');
      expect(flatten(parseMatrixSegment(`x${segment}`, limits))).to.eql(
        grouped(pairs.flatMap(([name, values]) => values.map((value) => [name, value]))),
      );
    },
  );

  holds('a matrix segment is read or refused', [soup(';', '=', ',', '%', '%E9', 'a', ...HOSTILE)], (segment) => {
    const variables = attempt(RequestError, () => parseMatrixSegment(segment, limits));
    if (!segment.includes('%')) expect(variables).to.be.a('map');
  });

  holds(
    "a target's path and query are Koa's",
    [fc.constantFrom('/', '//', 'http://h/'), soup(..."//a??#%;='\\{|@:. \t\u00a0".split(''), 'http://h')],
    (start, rest) => {
      const ctx = new Koa().createContext({ url: start + rest } as any, {} as any) as any;
      const read = (query: string) => attempt(RequestError, () => parseUrlencoded(query, limits));
      // Koa throws on a host that is none.
      const theirs = attempt(Error, () => [ctx.path, read(ctx.querystring)]);
      if (theirs) expect([pathOf(ctx), read(queryOf(ctx))]).to.eql(theirs);
    },
  );

  holds('a value stays in its place in a URI', [text], (value) => {
    const uri = attempt(RequestError, () =>
      new UriComponentsBuilder('http://a.test').path('/x/{value}').queryParam('q', value).build({ value }),
    );
    if (uri === undefined) return expect(value).to.be.oneOf(['.', '..']);
    const { host, pathname, searchParams } = new URL(uri);
    return expect([host, decodeURIComponent(pathname.slice(3)), searchParams.get('q')]).to.eql([
      'a.test',
      value,
      value,
    ]);
  });
});
