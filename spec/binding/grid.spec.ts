import { expect } from 'chai';
import {
  CookieValue,
  ModelAttribute,
  PathVariable,
  RequestBody,
  RequestHeader,
  RequestMapping,
  RequestParam,
  RequestPart,
} from 'koa-argument-resolvers';
import { multipart, type Send, serve } from '../support/http.js';
import { LIBRARIES, type Library } from './libraries.js';

interface Row {
  type: (library: Library) => unknown;
  value: unknown;
  /** Ways to write it as parameters named `v`. */
  forms: string[];
  /** Ways to write it as one text. */
  texts: string[];
  /** Parameters that do not fit, and the path at fault. */
  bad?: [form: string, path: string];
}

const point = ({ object, int, text }: Library) => object({ x: int, 'name?': text });
const ROWS: Record<string, Row> = {
  integer: { type: (it) => it.int, value: 7, forms: ['v=7', 'v=07&v=8'], texts: ['7'], bad: ['v=x', 'v'] },
  text: { type: (it) => it.text, value: '007', forms: ['v=007', 'v[]=007'], texts: ['007'] },
  boolean: { type: (it) => it.boolean, value: true, forms: ['v=on'], texts: ['true'], bad: ['v=2', 'v'] },
  choice: { type: (it) => it.choice, value: 'desc', forms: ['v=DESC'], texts: ['desc'], bad: ['v=up', 'v'] },
  date: {
    type: (it) => it.date,
    value: '2030-05-29T15:45:42.976Z',
    forms: ['v=2030-05-29T15:45:42.976424%2B00:00', 'v=2030-05-29T17:45:42.976999999%2B02:00[Europe/Oslo]'],
    texts: ['2030-05-29T15:45:42.976424+00:00'],
    bad: ['v=2030-02-30', 'v'],
  },
  'list of integers': {
    type: (it) => it.list(it.int),
    value: [1, 2],
    forms: ['v=1,2', 'v=1&v=2', 'v[]=1&v[]=2', 'v[1]=2&v[0]=1', 'v[]=&v[]=1&v[]=2', 'v=&v=1&v=2', 'v=[1,2]'],
    texts: ['1,2'],
    bad: ['v[0]=1&v[1]=x', 'v[1]'],
  },
  'list of one text with a comma': {
    type: (it) => it.list(it.text),
    value: ['Oslo, Norway'],
    forms: ['v[]=Oslo,+Norway', 'v[0]=Oslo,+Norway', 'v=["Oslo,+Norway"]'],
    texts: [],
  },
  'list of lists': {
    type: (it) => it.list(it.list(it.int)),
    value: [[1, 2], [3]],
    forms: ['v[0]=1,2&v[1][0]=3', 'v=[[1,2],[3]]', 'v=[1,2]&v=[3]'],
    texts: ['[[1,2],[3]]'],
  },
  object: {
    type: point,
    value: { x: 1, name: 'a' },
    forms: ['v[x]=1&v[name]=a', 'v.x=1&v.name=a', 'v={"x":1,"name":"a"}', 'v=x,1,name,a'],
    texts: ['x,1,name,a', 'x=1,name=a', '{"x":1,"name":"a"}'],
    bad: ['v={"x":"y"}', 'v.x'],
  },
  'list of objects': {
    type: (it) => it.list(point(it)),
    value: [{ x: 1, name: 'a,b' }, { x: 2 }],
    forms: [
      'v[0].x=1&v[0].name=a,b&v[1][x]=2',
      'v={"x":1,"name":"a,b"}&v={"x":2}',
      'v[]={"x":1,"name":"a,b"}&v[]={"x":2}',
      'v[0]={"x":1,"name":"a,b"}&v[1].x=2',
    ],
    texts: ['[{"x":1,"name":"a,b"},{"x":2}]', '{"x":1,"name":"a,b"},{"x":2}'],
    bad: ['v={"x":1}&v={"x"', 'v[1]'],
  },
  record: {
    type: (it) => it.record(it.int),
    value: { 2: 5, 'a.b': 6 },
    forms: ['v[2]=5&v[a.b]=6'],
    texts: ['2,5,a.b,6'],
    bad: ['v[k]=x', 'v.k'],
  },
  'variant with a number': {
    type: (it) => it.variant,
    value: { type: 'count', value: 5 },
    forms: ['v.value=5&v.type=count'],
    texts: ['type=count,value=5'],
    bad: ['v.type=other&v.value=5', 'v.type'],
  },
  'variant with a text': {
    type: (it) => it.variant,
    value: { type: 'label', value: '5' },
    forms: ['v.type=label&v.value=5'],
    texts: ['{"type":"label","value":"5"}'],
  },
};

/** A route for each source, all giving the value. */
function controllerFor(type: any, holder: any) {
  const sources = {
    '/named': RequestParam('v', { type }),
    '/path/{v}': PathVariable('v', { type }),
    '/header': RequestHeader('v', { type }),
    '/cookie': CookieValue('v', { type }),
    '/part': RequestPart('v', { type }),
    '/model': ModelAttribute({ type: holder }),
    '/model/{v}': ModelAttribute({ type: holder }),
    '/model-header': ModelAttribute({ type: holder, from: 'header' }),
    '/model-cookie': ModelAttribute({ type: holder, from: 'cookie' }),
    '/body': RequestBody({ type: holder }),
  };
  class Sources {}
  for (const [path, decorate] of Object.entries<any>(sources)) {
    Sources.prototype[path] = (value) => (/model|body/.test(path) ? value : { v: value });
    decorate(Sources.prototype, path, 0);
    const consumes = ['application/json', 'application/x-www-form-urlencoded', 'multipart/form-data', 'text/plain'];
    RequestMapping(path, path === '/body' ? { consumes } : {})(Sources.prototype, path, {});
  }
  return Sources;
}

function requestsWith(form: string): [string, Send?][] {
  const parts = multipart([...new URLSearchParams(form)].map(([name, value]) => [`name="${name}"`, value]));
  const query = form.replace(/[{}"]/g, encodeURIComponent);
  return [
    ...['/named', '/model'].map((path): [string] => [`${path}?${query}`]),
    ...['/named', '/model', '/body'].flatMap((path): [string, Send][] => [
      [path, { form }],
      [path, parts],
    ]),
  ];
}

function requestsWithText(text: string): [string, Send?][] {
  const escaped = encodeURIComponent(text);
  return [
    [`/named?v=${escaped}`],
    [`/path/${escaped}`],
    [`/model/${escaped}`],
    ...['/header', '/model-header'].map((path): [string, Send] => [path, { headers: { V: text } }]),
    ...['/cookie', '/model-cookie'].map((path): [string, Send] => [path, { headers: { cookie: `v=${escaped}` } }]),
  ];
}

function requestsWithData(v: unknown): [string, Send][] {
  const json = JSON.stringify(v);
  const asParts = [
    ['name="v"', json, 'Content-Type: application/json'],
    ['name="v"; filename="blob"', json, 'Content-Type: application/json'],
    ['name="v"', json, 'Content-Type: text/plain'],
  ].slice(0, Array.isArray(v) && typeof v[0] !== 'object' ? 2 : 3);
  const paths = typeof v === 'object' ? ['/part', '/named', '/model', '/body'] : [];
  return [
    ['/body', { json: { v } }],
    ['/body', { body: JSON.stringify({ v }), headers: { 'content-type': 'text/plain;charset=UTF-8' } }],
    ...paths.flatMap((path) => asParts.map((part): [string, Send] => [path, multipart([part])])),
  ];
}

describe('every source', () => {
  for (const [libraryName, library] of Object.entries(LIBRARIES)) {
    for (const [name, { type, value, forms, texts, bad }] of Object.entries(ROWS)) {
      it(`reads ${name} for ${libraryName}`, async () => {
        const server = await serve(controllerFor(type(library), library.object({ v: type(library) })));
        const requests = [
          ...forms.flatMap(requestsWith),
          ...texts.flatMap(requestsWithText),
          ...requestsWithData(value),
        ];
        for (const [path, request] of requests) {
          const answer = await server.send(path, request);
          expect(answer.json, `${path} ${String(request?.form ?? request?.body ?? '')} ${answer.text}`).to.eql({
            v: value,
          });
        }
        for (const [path, request] of bad ? requestsWith(bad[0]) : []) {
          const { status, json, text } = await server.send(path, request);
          expect([status, json.errors[0].name], `${path} ${text}`).to.eql([400, bad![1]]);
        }
      });
    }
  }
});
