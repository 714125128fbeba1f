import { EventEmitter, on, once } from 'node:events';
import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { inject, injectable } from 'inversify';
import { bindPerRequest, FileResource, GetMapping } from 'koa-argument-resolvers';
import { eventually, scratchFolder, serve } from '../../support/http.js';
import { connectHttp2 } from '../../support/transports.js';
import { descriptorsIn } from '../returning.js';

const AT_ONCE = 100;

const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;

/** Opens that many streams on `/waiting`, `/ticking` or `/file`, cancels each, and checks that nothing is left. */
export async function cancelStreams(paths: string[], count: number, via: 'HTTP/1.1' | 'HTTP/2') {
  const folder = scratchFolder();
  const file = join(folder, 'large');
  writeFileSync(file, '');
  truncateSync(file, 2 ** 28);
  const feed = new EventEmitter().setMaxListeners(0);
  const tally = { made: 0, disposed: 0, running: 0 };

  @injectable()
  class Work {
    constructor() {
      tally.made++;
    }
    async *watch(items: AsyncIterable<unknown> | Iterable<unknown>) {
      tally.running++;
      try {
        yield* items;
      } finally {
        tally.running--;
      }
    }
  }
  class Streams {
    constructor(@inject(Work) readonly work: Work) {}
    @GetMapping('/waiting', { produces: 'text/event-stream' }) waiting(signal: AbortSignal) {
      return this.work.watch(on(feed, 'item', { signal }));
    }
    @GetMapping('/ticking') async *ticking(signal: AbortSignal) {
      for await (const item of this.work.watch([1, 2])) yield item === 1 || (await sleep(60_000, item, { signal }));
    }
    @GetMapping('/file') file() {
      return new FileResource(file);
    }
  }
  const server = await serve(Streams, {
    bind: (it) => bindPerRequest(it, Work, { dispose: () => tally.disposed++ }),
  });
  const before = timers();

  // Node takes a thousand resets in quick succession for an attack on the session.
  for (let done = 0; done < count; done += AT_ONCE) {
    const session = via === 'HTTP/2' ? await connectHttp2(server.app) : undefined;
    const one = async (path: string) => {
      const stream = session?.request({ ':path': path }) ?? (await server.open(`GET ${path} HTTP/1.1`)).socket;
      await once(stream, session ? 'response' : 'data');
      stream.destroy();
    };
    await Promise.all(Array.from({ length: AT_ONCE }, (_, index) => one(paths[index % paths.length])));
  }

  await eventually(() => {
    expect(tally).to.eql({ made: count, disposed: count, running: 0 });
    expect([descriptorsIn(folder), feed.listenerCount('item')]).to.eql([0, 0]);
    expect(timers()).to.be.at.most(before);
  });
  expect(server.errors).to.eql([]);
}
