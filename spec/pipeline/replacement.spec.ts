import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import {
  FileResource,
  GetMapping,
  HandlerInterceptor,
  ResponseEntity,
  ResponseStatus,
  ResponseStatusError,
} from 'koa-argument-resolvers';
import { answering } from '../responses/returning.js';
import { eventually, gate, scratchFolder, serve, type Setup } from '../support/http.js';
import { overEachTransport, overLiveTransports } from '../support/transports.js';

type Intercept = (next: () => Promise<any>) => unknown;

/** The first is the outermost. */
function around(...intercepts: Intercept[]): Setup {
  return {
    bind(container) {
      for (const intercept of intercepts) {
        container
          .bind(HandlerInterceptor)
          .toConstantValue({ supportsHandler: () => true, intercept: (_handler, _request, next) => intercept(next) });
      }
    },
  };
}

async function* shouted(items: AsyncIterable<unknown>) {
  for await (const item of items) yield String(item).toUpperCase();
}

describe('an interceptor that builds on what was returned', () => {
  const sources: Record<string, () => unknown> = {
    'a generator': async function* () {
      yield* ['a', 'b', 'c'];
    },
    'a generator that waits, and starts with nothing': async function* () {
      for (const item of ['', '', 'a', 'b', 'c']) yield await sleep(1, item);
    },
    'a synchronous generator': function* () {
      yield* ['a', 'b', 'c'];
    },
    'a stream': () => Readable.from(['a', 'b', 'c'], { objectMode: false }),
    'a stream of strings': () => Readable.from(['a', 'b', 'c']),
  };
  const uses: Record<string, [Intercept[], string]> = {
    wraps: [[async (next) => shouted(await next())], 'ABC'],
    'wraps twice': [
      [async (next) => Readable.from(shouted(await next())), async (next) => shouted(await next())],
      'ABC',
    ],
    'gives a status to': [[async (next) => ResponseEntity.ok(await next()), (next) => next()], 'abc'],
    collects: [[async (next) => (await Readable.from(await next()).toArray()).join('')], 'abc'],
  };

  overEachTransport((transport) => {
    for (const [use, [intercepts, text]] of Object.entries(uses)) {
      it(`${use} the whole of a generator or a stream`, async () => {
        for (const [name, make] of Object.entries(sources)) {
          const server = await transport.serve(answering(make, 'text/plain'), around(...intercepts));
          expect([(await server.send('/')).text, server.errors], name).to.eql([text, []]);
        }
      });
    }
  });

  it("wraps the whole of an entity's body, under the entity's status and headers", async () => {
    for (const make of Object.values(sources)) {
      const handler = answering(() => ResponseEntity.created('/7', make()), 'text/plain');
      const server = await serve(
        handler,
        around(async (next) => shouted((await next()).body)),
      );
      const { status, headers, text } = await server.send('/');
      expect([status, headers.location, text]).to.eql([201, '/7', 'ABC']);
    }
  });

  it('lets go of what it does not use', async () => {
    const stream = new Readable({ read() {} });
    const server = await serve(
      answering(() => stream),
      around((next) => next().then(() => ['other'])),
    );
    expect(await server.json('/')).to.eql(['other']);
    await eventually(() => expect(stream.destroyed).to.equal(true));
  });

  it('does not send its value as the range of a file', async () => {
    const path = join(scratchFolder(), 'a.txt');
    writeFileSync(path, 'abcdef');
    const server = await serve(
      answering(() => new FileResource(path)),
      around((next) => next().then(() => 'withheld')),
    );
    const { status, headers, text } = await server.send('/', { headers: { range: 'bytes=0-1' } });
    expect([status, headers['content-range'], text]).to.eql([200, undefined, 'withheld']);
  });

  overLiveTransports((transport) => {
    it('stops the generator inside when the client leaves', async () => {
      const stopped = gate();
      async function* ticks(_ctx, signal: AbortSignal) {
        try {
          yield 'a';
          await sleep(60_000, null, { signal });
        } finally {
          stopped.open();
        }
      }
      const wrap = around(async (next) => shouted(await next()));
      const server = await transport.serve(answering(ticks, 'text/event-stream'), wrap);
      const { socket, received } = await server.open('GET / HTTP/1.1');
      await eventually(() => expect(received.text).to.include('data: A'));
      socket.destroy();
      await stopped.opened;
      await nextTurn();
      expect(server.errors).to.eql([]);
    });
  });
});

describe('a failure after an entity was answered', () => {
  const entity = answering(() => ResponseEntity.ok([1]).header('Cache-Control', 'max-age=9').header('X-Total', '1'));
  const fail: Intercept = (next) => next().then(() => Promise.reject(new ResponseStatusError(409)));
  const before = (app) => app.use((ctx, next) => (ctx.set('Cache-Control', 'no-store'), next()));

  it('leaves the headers as they were before the entity', async () => {
    for (const [intercepts, expected] of [
      [[fail], 409],
      [[(next) => next().catch(() => 'instead'), fail], 200],
    ] as [Intercept[], number][]) {
      const { status, headers } = await (await serve(entity, { ...around(...intercepts), before })).send('/');
      expect([status, headers['cache-control'], headers['x-total']]).to.eql([expected, 'no-store', undefined]);
    }
  });
});

describe('an interceptor that answers without waiting', () => {
  /** The handler returns while middleware further out is still at work. */
  async function overtaking(make: () => unknown, outer: Intercept, ...inner: Intercept[]) {
    const answered = gate();
    class Slow {
      @GetMapping() @ResponseStatus(201) get() {
        return answered.opened.then(make);
      }
    }
    const before = (app) => app.use((_, next) => next().then(() => (answered.open(), sleep(20))));
    return (await serve(Slow, { ...around(outer, ...inner), before })).send('/');
  }
  const timeLimit: Intercept = (next) => {
    void next();
    throw new ResponseStatusError(504);
  };

  it('keeps its answer, whatever comes from further in', async () => {
    const slowToStart: Intercept = (next) => sleep(5).then(next);
    const slowToAnswer: Intercept = () => sleep(5, ['inner']);
    for (const inner of [[], [slowToStart], [slowToStart, (next) => next()], [slowToAnswer]]) {
      const { status, json } = await overtaking(() => ['late'], timeLimit, ...inner);
      expect([status, json.status]).to.eql([504, 504]);
    }
  });

  it('still gets the late value, as for a cache', async () => {
    let cached: unknown;
    const stale: Intercept = (next) => (void next().then((it) => (cached = it)), ['stale']);
    expect([(await overtaking(() => ['fresh'], stale)).json, cached]).to.eql([['stale'], ['fresh']]);
  });

  it('closes a late stream', async () => {
    const stream = new Readable({ read() {} });
    const closed = once(stream, 'close');
    expect((await overtaking(() => ResponseEntity.ok(stream), timeLimit)).status).to.equal(504);
    await closed;
  });

  it('can be tried again from further out', async () => {
    let tries = 0;
    const flaky: Intercept = (next) => (tries++ === 0 ? Promise.reject(new Error('busy')) : next());
    const server = await serve(
      answering(() => ['second']),
      around((next) => next().catch(next), flaky),
    );
    expect(await server.json('/')).to.eql(['second']);
  });
});
