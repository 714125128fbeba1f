import { expect } from 'chai';
import {
  CookieValue,
  GetMapping,
  Int,
  MatrixVariable,
  PathVariable,
  RequestHeader,
  RequestParam,
  setOf,
  TimeZone,
  Value,
} from 'koa-argument-resolvers';
import { Temporal } from 'temporal-polyfill';
import * as v from 'valibot';
import { z } from 'zod';
import { echo, serve } from '../../support/http.js';

const REFUSED = Symbol('refused');

describe('conversion', () => {
  enum Level {
    Low,
    High = 5,
  }
  enum Size {
    Small = 's',
    Large = 'l',
  }
  class Money {
    constructor(public cents: number) {}
  }
  const money = { expected: 'an amount', convert: (text) => new Money(JSON.parse(text) * 100) };
  const day = '2024-02-29';

  const grid: [string, object, Record<string, unknown>][] = [
    [
      'number',
      { type: Number },
      {
        '0.1': 0.1,
        '1e21': 1e21,
        '9007199254740992': 2 ** 53,
        '9007199254740993': REFUSED,
        '1e-999': REFUSED,
        '1.00000000000000000001': REFUSED,
        '0.000': 0,
        '١': REFUSED,
      },
    ],
    ['Int', { type: Int }, { '-9007199254740991': -9007199254740991, '9007199254740992': REFUSED, '１': REFUSED }],
    ['numeric enum', { type: Level }, { High: 5, low: 0, 5: 5, 1: REFUSED }],
    ['string enum', { type: Size }, { s: 's', Large: 'l', LARGE: 'l', m: REFUSED }],
    ['literals', { type: ['a', 'A', 'bb', 2, true] }, { a: 'a', A: 'A', BB: 'bb', 2: 2, true: true, c: REFUSED }],
    ['literals that differ in case only', { type: ['ab', 'AB'] }, { AB: 'AB', Ab: REFUSED }],
    [
      'Date',
      { type: Date },
      {
        [day]: `${day}T00:00:00.000Z`,
        '0099-01-01': '0099-01-01T00:00:00.000Z',
        [`${day}T10:00`]: REFUSED,
        [`${day}T24:00Z`]: REFUSED,
        [`${day}T10:00:60Z`]: REFUSED,
        [`${day}T10:00+25:00`]: REFUSED,
        [`${day}T10:00:00.123000Z`]: `${day}T10:00:00.123Z`,
        [`${day}T10:00:00.1239Z`]: `${day}T10:00:00.123Z`,
        [`${day}T10:00:00.5-0130`]: `${day}T11:30:00.500Z`,
        'Sun, 06 Nov 1994 08:49:37 GMT': '1994-11-06T08:49:37.000Z',
        'Sunday, 06-Nov-94 08:49:37 GMT': '1994-11-06T08:49:37.000Z',
        'Sun Nov  6 08:49:37 1994': '1994-11-06T08:49:37.000Z',
        'Mon, 06 Nov 1994 08:49:37 GMT': REFUSED,
        1709201730000: REFUSED,
      },
    ],
    [
      'Date with a pattern',
      { type: Date, pattern: "d MMM yyyy 'at' h:mm a XXX" },
      { '1 feb 2024 at 12:05 AM +01:00': '2024-01-31T23:05:00.000Z', '1 Feb 2024 at 13:05 PM Z': REFUSED },
    ],
    [
      'PlainTime',
      { type: Temporal.PlainTime },
      { '09:30': '09:30:00', '09:30:01.000000001': '09:30:01.000000001', '25:00': REFUSED, '09:30Z': REFUSED },
    ],
    [
      'PlainDateTime',
      { type: Temporal.PlainDateTime },
      { [`${day}T09:30`]: `${day}T09:30:00`, [day]: REFUSED, [`${day}T09:30+01:00`]: REFUSED },
    ],
    [
      'PlainDate with a pattern',
      { type: Temporal.PlainDate, pattern: 'MM/dd/yyyy' },
      { '02/29/2024': day, '02/30/2024': REFUSED, [day]: REFUSED },
    ],
    ['PlainYearMonth', { type: Temporal.PlainYearMonth }, { '2024-02': '2024-02', [day]: REFUSED }],
    ['Instant', { type: Temporal.Instant }, { [`${day}T10:00:00.123456+01:00`]: `${day}T09:00:00.123456Z` }],
    ['Duration', { type: Temporal.Duration }, { PT90M: 'PT90M', soon: REFUSED }],
    ['URL', { type: URL }, { 'http://a.test': 'http://a.test/', '/relative': REFUSED, 'http://a.te\nst': REFUSED }],
    [
      'TimeZone',
      { type: TimeZone },
      {
        'europe/oslo': 'Europe/Oslo',
        'Asia/Kolkata': 'Asia/Kolkata',
        '+05:30': '+05:30',
        ' 05:30': '+05:30',
        'Mars/Base': REFUSED,
      },
    ],
    ['a set', { type: setOf(Int) }, { '2,1,2': [2, 1], '': [], '1,x': REFUSED }],
    ['a list that is not split', { type: [String], split: false }, { 'a, b': ['a, b'], '': [] }],
    ['a list of literals', { type: [['a', 'b']] }, { 'b,a': ['b', 'a'], c: REFUSED }],
    ['a converter that throws', { type: money }, { 2: { cents: 200 }, x: REFUSED }],
    ['a zod schema', { type: z.number().min(2) }, { 2: 2, 1: REFUSED, x: REFUSED }],
    ['a zod list', { type: z.array(z.boolean()) }, { 'on,0': [true, false], '': [] }],
    ['a zod union', { type: z.union([z.literal('all'), z.number()]) }, { all: 'all', 3: 3, some: REFUSED }],
    ['a zod transform', { type: z.string().transform((text) => text.length) }, { 123: 3 }],
    [
      'a zod preprocess',
      { type: z.preprocess((text: any) => text.split('|'), z.array(z.string())) },
      { 'a,b|c': ['a,b', 'c'] },
    ],
    [
      'an asynchronous valibot schema',
      {
        type: v.pipeAsync(
          v.number(),
          v.checkAsync(async (n) => n > 1),
        ),
      },
      { 2: 2, 1: REFUSED },
    ],
  ];
  for (const [name, options, cases] of grid) {
    it(`reads ${name}`, async () => {
      const server = await serve(echo(RequestParam('v', options)));
      for (const [text, expected] of Object.entries(cases)) {
        const answer = await server.send(`/?v=${encodeURIComponent(text)}`);
        expect(answer.status === 400 ? REFUSED : answer.json.value, text).to.eql(expected);
      }
    });
  }

  it('is the same for every source', async () => {
    const type = { type: [Int] } as const;
    class All {
      @GetMapping('/{p}')
      all(
        @PathVariable('p', type) p,
        @MatrixVariable('m', type) m,
        @RequestParam('q', type) q,
        @RequestHeader('h', type) h,
        @CookieValue('c', type) c,
        @Value('1,02', type) value,
      ) {
        return [p, m, q, h, c, value];
      }
    }
    const answer = await (
      await serve(All)
    ).json('/1,02;m=1,02?q=1,02', { headers: { h: '1,02', cookie: 'c="1%2C02"' } });
    expect(answer).to.eql(Array.from({ length: 6 }, () => [1, 2]));
  });
});
