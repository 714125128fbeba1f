import { Readable } from 'node:stream';
import { expect } from 'chai';
import fc from 'fast-check';
import { ResponseEntity, ServerSentEvent } from 'koa-argument-resolvers';
import { serve } from '../../support/http.js';
import { overEachTransport } from '../../support/transports.js';
import { answering, returning } from '../returning.js';

const [EVENTS, NDJSON] = ['text/event-stream', 'application/x-ndjson'];

async function* each(...items) {
  yield* items;
}

/** Reads a stream by the HTML standard's rules for an EventSource. */
function eventsIn(text: string) {
  const events: Record<string, string>[] = [];
  let event: Record<string, string> = {};
  for (const line of text.split(/\r\n|\r|\n/).slice(0, -1)) {
    const [, name, value = ''] = /^([^:]*)(?:: ?(.*))?$/s.exec(line)!;
    if (name) event[name] = name === 'data' && 'data' in event ? `${event.data}\n${value}` : value;
    if (line !== '') continue;
    events.push(event);
    event = {};
  }
  return events;
}

describe('the format of a stream of items', () => {
  const items = [
    { a: new Set([1n]) },
    'x\ny',
    null,
    new ServerSentEvent([1], { event: 'paid', id: 7, retry: 50 }),
    new ServerSentEvent(undefined, { retry: 9 }),
  ];
  const lines = '{"a":["1"]}\n"x\\ny"\nnull\n[1]\n';
  const events =
    'data: {"a":["1"]}\n\ndata: x\ndata: y\n\ndata: null\n\nevent: paid\nid: 7\nretry: 50\ndata: [1]\n\nretry: 9\n\n';

  overEachTransport((transport) => {
    const grid: [string, unknown[], string][] = [
      [EVENTS, items, events],
      [NDJSON, items, lines],
      ['application/jsonl', items, lines],
      ['application/json', items, '[{"a":["1"]},"x\\ny",null,[1]]'],
      ['application/json', [], '[]'],
      [EVENTS, [], ''],
      ['text/csv', ['a,é\n', '', Buffer.from('1,2\n')], 'a,é\n1,2\n'],
    ];
    for (const [produces, given, text] of grid) {
      it(`writes ${given.length} items as ${produces}`, async () => {
        const server = await transport.serve(answering(() => each(...given), produces));
        const answer = await fetch(server.url);
        const [type] = answer.headers.get('content-type')!.split(';');
        expect([answer.status, type, await answer.text()]).to.eql([200, produces, text]);
        expect(server.errors).to.eql([]);
      });
    }
  });

  for (const produces of [undefined, [NDJSON, EVENTS]]) {
    it(`goes by Accept where the route produces ${produces ? 'both' : 'nothing in particular'}`, async () => {
      const server = await serve(answering(() => each(...items), produces));
      expect(await (await fetch(server.url)).text()).to.equal(lines);
      const answer = await server.send('/', { headers: { accept: EVENTS } });
      expect([answer.text, answer.headers.vary]).to.eql([events, 'Accept']);
    });
  }

  it('takes the status, headers and type of an entity around it', async () => {
    const headers = { 'Content-Type': EVENTS, 'Cache-Control': 'private' };
    const answer = await (await returning(() => new ResponseEntity(202, each(1), headers))).send('/');
    expect([answer.status, answer.text, answer.headers['cache-control']]).to.eql([202, 'data: 1\n\n', 'private']);
  });

  it("keeps users' text as text in data, names and ids", async () => {
    const text = fc.string({ unit: fc.constantFrom('\n', '\r', '\0', ' ', ':', 'data', 'id', 'é', '\u2028') });
    const texts = fc.sample(text, { seed: 1, numRuns: 500 });
    const make = () => each(...texts.map((it) => new ServerSentEvent(it, { event: it, id: it })));
    const read = eventsIn((await (await serve(answering(make, EVENTS))).send('/')).text);
    expect(read.map(({ data, event, id }) => [data, decodeURIComponent(event), decodeURIComponent(id)])).to.eql(
      texts.map((it) => [it.replace(/\r\n?/g, '\n'), it, it]),
    );
  });

  it('refuses a retry that a client would ignore', () => {
    for (const retry of [-1, 0.5, NaN]) expect(() => new ServerSentEvent(1, { retry })).to.throw(RangeError);
  });

  it('names the cure for an item that its type cannot hold', async () => {
    for (const [produces, item, cure] of [
      ['text/csv', { a: 1 }, 'Yield text or bytes'],
      [undefined, Buffer.from('b'), "produces: 'application/octet-stream'"],
    ] as const) {
      const server = await serve(answering(() => each(item), produces));
      expect((await server.send('/')).status).to.equal(500);
      expect(server.errors[0].message).to.include(cure);
    }
  });

  it('streams a plain generator, and any object that is nothing but iterable', async () => {
    for (const make of [
      function* () {
        yield 1;
      },
      () => ({ [Symbol.asyncIterator]: () => each(1) }),
    ]) {
      expect((await (await returning(make)).send('/')).text).to.equal('1\n');
    }
  });

  it('writes an iterable with fields of its own as JSON, unless the route produces a stream', async () => {
    const page = () => ({ data: [1], [Symbol.asyncIterator]: () => each(1, 2) });
    expect(await (await returning(page)).json('/')).to.eql({ data: [1] });
    const server = await serve(answering(page, NDJSON));
    expect(await (await fetch(server.url)).text()).to.equal('1\n2\n');
  });

  it('leaves a Readable and a web stream as bytes', async () => {
    for (const make of [() => Readable.from(['data: 1\n\n']), () => new Blob(['data: 1\n\n']).stream()]) {
      expect((await (await serve(answering(make, EVENTS))).send('/')).text).to.equal('data: 1\n\n');
    }
  });
});
