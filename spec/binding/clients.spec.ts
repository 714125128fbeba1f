import axios from 'axios';
import { expect } from 'chai';
import fc from 'fast-check';
import { ModelAttribute } from 'koa-argument-resolvers';
import qs from 'qs';
import { echo, serve } from '../support/http.js';
import { LIBRARIES } from './libraries.js';

const text = fc.string({ unit: fc.constantFrom(...'aZ0 ,|&=+%;.[]{}"\\/é渠'.split('')), maxLength: 6 });
const word = text.filter((it) => it.trim() !== '');
const some = <Item>(item: fc.Arbitrary<Item>, minLength = 1) => fc.array(item, { minLength, maxLength: 3 });
const order = (fewestTags: number) =>
  fc.record(
    {
      note: text,
      count: fc.maxSafeInteger(),
      gift: fc.boolean(),
      at: fc.date({ min: new Date('1970-01-01'), max: new Date('9999-01-01'), noInvalidDate: true }),
      ids: some(fc.integer()),
      tags: some(word, fewestTags),
      address: fc.record({ city: text, zip: fc.nat() }),
      lines: some(fc.record({ sku: word, qty: fc.nat() })),
      stock: fc.dictionary(fc.stringMatching(/^[a-z0-9]{1,3}$/), fc.nat(), { minKeys: 1, maxKeys: 3 }),
    },
    { requiredKeys: ['note'], noNullPrototype: true },
  );

/** As a page's script fills a form: a list repeats its name, and what is nested goes as JSON. */
function filled<Form extends { append(name: string, value: any): void }>(
  form: Form,
  value: object,
  asBlob = false,
): Form {
  for (const [name, field] of Object.entries(value)) {
    for (const item of [field].flat()) {
      const json = JSON.stringify(item);
      if (item instanceof Date) form.append(name, item.toISOString());
      else if (typeof item !== 'object') form.append(name, String(item));
      else form.append(name, asBlob ? new Blob([json], { type: 'application/json' }) : json);
    }
  }
  return form;
}

const http = axios.create({ validateStatus: null, proxy: false });
const post = async (url: string, body: FormData | URLSearchParams) => {
  const response = await fetch(url, { method: 'POST', body });
  return { status: response.status, data: await response.json() };
};

interface Client {
  send(url: string, value: object): Promise<{ status: number; data: any }>;
  /** It writes a list of one item as a plain value, which splits on its commas. */
  repeats?: boolean;
  /** It has no way to say which item of a list a field belongs to. */
  losesIndexes?: boolean;
}

const CLIENTS: Record<string, Client> = {
  'qs with indices': { send: (url, value) => http.get(`${url}?${qs.stringify(value)}`) },
  'qs with dots': { send: (url, value) => http.post(url, qs.stringify(value, { allowDots: true })) },
  'qs with brackets': {
    send: (url, value) => http.get(`${url}?${qs.stringify(value, { arrayFormat: 'brackets' })}`),
    losesIndexes: true,
  },
  'qs with repeats': {
    send: (url, value) => http.post(url, qs.stringify(value, { arrayFormat: 'repeat' })),
    repeats: true,
    losesIndexes: true,
  },
  'axios params': { send: (url, params) => http.get(url, { params }) },
  'an axios form': {
    send: (url, value) => http.post(url, value, { headers: { 'content-type': 'application/x-www-form-urlencoded' } }),
  },
  'axios multipart': { send: (url, value) => http.postForm(url, value) },
  URLSearchParams: { send: (url, value) => post(url, filled(new URLSearchParams(), value)), repeats: true },
  FormData: { send: (url, value) => post(url, filled(new FormData(), value)), repeats: true },
  'FormData with blobs': { send: (url, value) => post(url, filled(new FormData(), value, true)), repeats: true },
};

describe('what a client sends comes back, or is refused with its cause', () => {
  for (const [name, { object, list, record, ...is }] of Object.entries(LIBRARIES)) {
    it(`for ${name}`, async () => {
      const type = object({
        note: is.text,
        'count?': is.int,
        'gift?': is.boolean,
        'at?': is.date,
        'ids?': list(is.int),
        'tags?': list(is.text),
        'address?': object({ city: is.text, zip: is.int }),
        'lines?': list(object({ sku: is.text, qty: is.int })),
        'stock?': record(is.int),
      });
      const { url } = await serve(echo(ModelAttribute({ type })));
      for (const [clientName, client] of Object.entries(CLIENTS)) {
        const comesBack = async (value: { lines?: unknown }) => {
          const { status, data } = await client.send(url, value);
          if (client.losesIndexes && value.lines) {
            expect([status, data.errors[0].name.slice(0, 5)], clientName).to.eql([400, 'lines']);
          } else {
            expect(data, clientName).to.eql(JSON.parse(JSON.stringify({ value })));
          }
        };
        const runs = { seed: 20_261_220 + name.length, numRuns: Number(process.env.CLIENT_RUNS ?? 8) };
        await fc.assert(fc.asyncProperty(order(client.repeats ? 2 : 1), comesBack), runs);
      }
    });
  }
});
