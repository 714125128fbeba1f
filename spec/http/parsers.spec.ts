import { tryConvert } from '#internal/binding/conversion/conversion-service.js';
import { dateConverter } from '#internal/binding/conversion/dates.js';
import { NUMBER } from '#internal/binding/conversion/numbers.js';
import { formatFieldPath, parseFieldPath } from '#internal/binding/field-path.js';
import { parseJson } from '#internal/messages/parse-json.js';
import { DEFAULT_LIMITS as limits } from '#internal/http/limits.js';
import { PartHeaders } from '#internal/http/multipart/part-headers.js';
import { safeFilename } from '#internal/http/multipart/filenames.js';
import { parseMatrixSegment } from '#internal/http/url/path-variables.js';
import { findCookie } from '#internal/http/cookies.js';
import { pathOf, queryOf } from '#internal/http/url/request-target.js';
import { decodeValue, encodeValue } from '#internal/session/codec.js';
import { parseUrlencoded, toMultiValueMap } from '#internal/http/url/urlencoded.js';
import { inspect } from 'node:util';
import { runInNewContext } from 'node:vm';
import { expect } from 'chai';
import { parseCookie } from 'cookie';
import fc from 'fast-check';
import Koa from 'koa';
import {
  DeclarationError,
  ModelAttribute,
  ModelAttributeResolver,
  ParameterNameDiscoverer,
  RequestError,
  UriComponentsBuilder,
  ValueResolver,
} from 'koa-argument-resolvers';
import { tryResolver } from 'koa-argument-resolvers/testing';
import { z } from 'zod';
import { conformanceContainer } from '../conformance/app.js';
import { Person } from '../conformance/models.js';
import { containerOf } from '../support/http.js';

const RUNS = { seed: 20_261_220, numRuns: 500 };
const text = fc.string({
  unit: fc.oneof(
    fc.constantFrom(...'a=&;,+%. []{}$#\\'.split('')),
    fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
  ),
});
const soup = (...pieces: string[]) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((all) => all.join(''));
const HOSTILE = ['__proto__', 'constructor', 'prototype', 'toString'];
const flatten = (map: Map<string, string[]>) =>
  [...map].flatMap(([name, values]) => values.map((value) => [name, value]));
const grouped = (pairs: Iterable<string[]>) => {
  const all = [...pairs];
  return [...new Set(all.map(([name]) => name))].flatMap((name) => all.filter((pair) => pair[0] === name));
};

/** Gives undefined for the one kind of error that may be thrown. */
function attempt<T>(Catalogued: new (...args: any[]) => Error, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    expect(error).to.be.instanceOf(Catalogued);
    return undefined;
  }
}

function holds<Args extends [unknown, ...unknown[]]>(
  name: string,
  inputs: { [K in keyof Args]: fc.Arbitrary<Args[K]> },
  check: (...args: Args) => unknown,
) {
  it(name, async () => {
    const before = Object.getOwnPropertyDescriptors(Object.prototype);
    await fc.assert(
      fc.asyncProperty(fc.tuple<Args>(...inputs), async (args) => {
        await check(...args);
      }),
      RUNS,
    );
    expect(Object.entries(Object.getOwnPropertyDescriptors(Object.prototype))).to.eql(Object.entries(before));
  });
}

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
    'a cookie reads as in the cookie package',
    [soup('a', 'ab', 'b', '=', ';', '; ', ' ', '\t', '"', '%41')],
    (header) => {
      expect(findCookie(header, 'a')).to.equal(parseCookie(header, { decode: (value) => value }).a);
    },
  );

  holds(
    "a target's path and query are Koa's",
    [soup('/', 'a', '?', '#', '%', ';', '=', "'", '\\', '{', 'http://h')],
    (url) => {
      const ctx = new Koa().createContext({ url: `/${url}` } as any, {} as any) as any;
      expect([pathOf(ctx), queryOf(ctx)]).to.eql([ctx.path, ctx.querystring]);
    },
  );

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

  const values = conformanceContainer().get(ValueResolver);
  holds('escaped text resolves to itself', [text], (plain) => {
    expect(values.resolve(plain.replace(/[$#]\{/g, '\\$&'))).to.equal(plain);
  });

  holds(
    'placeholders resolve or are refused',
    [soup('${', '}', ':', '\\', 'app.name', 'app.loop', 'app.', 'app.key', '{', '#{', ...HOSTILE)],
    (template) => {
      const value = attempt(DeclarationError, () => values.resolve(template));
      if (!template.includes('{')) expect(value).to.equal(template);
    },
  );

  const { sum } = fc.letrec<{ sum: string }>((tie) => ({
    sum: fc.oneof(
      { maxDepth: 3 },
      fc.nat(20).map(String),
      fc
        .tuple(tie('sum'), fc.constantFrom(' + ', ' - ', ' * '), tie('sum'), fc.boolean())
        .map(([a, operator, b, wrap]) => (wrap ? `(${a}${operator}${b})` : a + operator + b)),
    ),
  }));
  holds("arithmetic agrees with JavaScript's", [sum], (source) =>
    expect(values.resolve(`#{${source}}`)).to.equal(runInNewContext(source) + 0),
  );

  holds('a string literal comes back as it was written', [text.filter((it) => !it.includes('${'))], (plain) => {
    expect(values.resolve(`#{'${plain.replaceAll("'", "''")}'}`)).to.equal(plain);
  });

  const step = fc.constantFrom(
    '.regions',
    '.limits',
    '.greet',
    '.owner',
    '?.owner',
    '[0]',
    '.length',
    '.size()',
    '.![#this]',
    '.?[true]',
    '.split(1)',
    '.get(null)',
    '.join({:})',
    ' + 1',
    ' ?: 2',
    ' == ',
    '(',
    "'",
    ...HOSTILE.flatMap((it) => [`.${it}`, `['${it}']`, `.${it}()`]),
  );
  holds(
    'an expression gives data or is refused',
    [fc.constantFrom('settings', "'a'", '{1}', '{a: 1}', '1', 'true'), fc.array(step, { maxLength: 4 })],
    (start, steps) => {
      const value = attempt(DeclarationError, () => values.resolve(`#{${start}${steps.join('')}}`));
      expect(value).not.to.be.a('function');
      expect([Object.prototype, Array.prototype, String.prototype, globalThis]).not.to.include(value);
    },
  );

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

  holds('a number comes back as it was written', [fc.double({ noNaN: true, noDefaultInfinity: true })], (value) => {
    expect(tryConvert(NUMBER, String(value))).to.equal(value);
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

  const parameter = fc.record({
    form: fc.constantFrom('NAME', '{ NAME }', '[NAME]'),
    initial: fc.constantFrom(
      '',
      " = ')'",
      ' = (1, [2])',
      ' = /[,)]/',
      ' = `${(1)})`',
      ' = function (x, y) {}',
      ' = 4 / 2',
    ),
    comment: fc.constantFrom('', '/* a, b) */', '// c = (\n'),
  });
  holds(
    'parameter names are found',
    [fc.array(parameter, { maxLength: 5 }), fc.constantFrom('m', 'async m', '*m', "['(']", 'get')],
    (list, head) => {
      const source = list
        .map(({ form, initial, comment }, index) => comment + form.replace('NAME', `p${index}`) + initial)
        .join(', ');
      const [method] = Object.values<() => void>(runInNewContext(`({ ${head}(${source}) { (other) => 1 } })`));
      const expected = list.map(({ form, initial }, index) => ({
        name: form === 'NAME' ? `p${index}` : undefined,
        hasDefault: initial !== '',
      }));
      expect(new ParameterNameDiscoverer().discover(method)).to.eql(expected);
    },
  );

  holds(
    'a file name arrives, and its safe form is one plain name',
    [text.filter((it) => !/%(22|0[AD])/.test(it))],
    (name) => {
      const escaped = Buffer.from(name.replace(/["\r\n]/g, encodeURIComponent)).toString('latin1');
      const headers = new PartHeaders(`Content-Disposition: form-data; name="f"; filename="${escaped}"`);
      expect([headers.name('utf-8'), headers.filename('utf-8')]).to.eql(['f', name]);
      expect(safeFilename(name)).to.match(/^[^./\\\p{Cc}][^/\\\p{Cc}]*$/u);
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
