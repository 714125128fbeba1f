import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { inject, postConstruct } from 'inversify';
import { bindPerRequest, GetMapping, Int, RequestParam, RestController, WebRequest } from 'koa-argument-resolvers';
import { eventually, gate, serve } from '../../support/http.js';
import { overEachTransport, overLiveTransports } from '../../support/transports.js';
import { as, bindWork, disposed, made, Work } from './support.js';

let entered = gate();
let release = gate();

@RestController()
class Ends {
  constructor(private work: Work) {}

  @GetMapping('/number') number(@RequestParam('n', { type: Int }) n) {
    if (n === 0) throw new Error('Zero.');
    return [n];
  }

  @GetMapping('/slow') async slow() {
    entered.open();
    await release.opened;
    this.work.seenBy.push(this.work.user!);
  }

  @GetMapping('/stream') stream(@RequestParam('count', { type: Int }) count) {
    return Readable.from(this.#users(count));
  }

  @GetMapping('/items', { produces: 'application/x-ndjson' }) async *items() {
    try {
      yield* this.#users(Infinity);
    } finally {
      await sleep(5);
      this.work.seenBy.push(this.work.user!);
    }
  }

  async *#users(count: number) {
    for (let index = 0; index < count; index++) yield await sleep(2, this.work.user);
  }
}

const allDisposed = (count: number) => eventually(() => expect(disposed).to.have.members(made).and.have.length(count));

describe('the disposal of a per-request service', () => {
  beforeEach(() => {
    [entered, release] = [gate(), gate()];
  });

  overEachTransport(({ serve }) => {
    it('follows an answer, a refusal and an error', async () => {
      const server = await serve(Ends, { bind: bindWork });
      for (const [n, status] of Object.entries({ 1: 200, x: 400, 0: 500 })) {
        expect((await server.send(`/number?n=${n}`)).status).to.equal(status);
      }
      await allDisposed(3);
    });

    it('waits for a stream that uses it', async () => {
      const server = await serve(Ends, { bind: bindWork });
      const answers = await Promise.all(['a', 'b'].map((user) => server.send('/stream?count=4', as(user))));
      expect(answers.map(({ text }) => text)).to.eql(['aaaa', 'bbbb']);
      await allDisposed(2);
    });
  });

  overLiveTransports(({ serve }) => {
    it('waits for a handler whose client has left', async () => {
      const left = gate();
      const before = (app) => app.use((ctx, next) => (ctx.res.once('close', left.open), next()));
      const server = await serve(Ends, { bind: bindWork, before });
      const { socket } = await server.open('GET /slow HTTP/1.1\nx-user: a');
      await entered.opened;
      socket.destroy();
      await left.opened;
      release.open();
      await allDisposed(1);
      expect(made[0].seenBy).to.eql(['a']);
    });

    it('waits for a generator to finish when its client has left', async () => {
      const server = await serve(Ends, { bind: bindWork });
      const { socket, received } = await server.open('GET /items HTTP/1.1\nx-user: Z');
      await eventually(() => expect(received.text).to.include('"Z"'));
      socket.destroy();
      await allDisposed(1);
      expect([made[0].seenBy, server.errors]).to.eql([['Z'], []]);
    });

    it('follows a stream whose client has left', async () => {
      const server = await serve(Ends, { bind: bindWork });
      const { socket, received } = await server.open('GET /stream?count=100000 HTTP/1.1\nx-user: Z');
      await eventually(() => expect(received.text).to.include('Z'));
      socket.destroy();
      await allDisposed(1);
    });
  });

  it('comes after a commit, whose failure is answered in place of any kind of response', async () => {
    class Committing extends Work {
      constructor(@inject(WebRequest) request: WebRequest) {
        super(request);
        request.beforeResponse(() => Promise.reject(new Error(`${this.user} lost.`)));
      }
    }
    const server = await serve(Ends, {
      bind(it) {
        bindPerRequest(it, Committing, { dispose: (work) => disposed.push(work) });
        it.bind(Work).toService(Committing);
      },
    });
    for (const path of ['/number?n=1', '/stream?count=2', '/items']) {
      expect((await server.send(path, as('a'))).status, path).to.equal(500);
    }
    await allDisposed(3);
    expect(server.errors.map(({ message }) => message)).to.eql(['a lost.', 'a lost.', 'a lost.']);
  });

  it('goes from the last made to the first, waits for each, and reports a failure without stopping', async () => {
    const order: string[] = [];
    class Middle {
      @inject(Work) work;
    }
    @RestController()
    class Top {
      @inject(Middle) middle;
      @GetMapping() nothing() {}
    }
    const server = await serve(Top, {
      bind(it) {
        bindPerRequest(it, Top, { dispose: () => sleep(5).then(() => order.push('top')) });
        bindPerRequest(it, Work, { dispose: () => order.push('work') });
        bindPerRequest(it, Middle, { dispose: () => (order.push('middle'), Promise.reject(new Error('Stuck.'))) });
      },
    });
    await server.send('/');
    await eventually(() => expect(order).to.eql(['top', 'middle', 'work']));
    expect(server.errors.map(({ message }) => message)).to.eql(['Stuck.']);
  });

  it('takes in one that is finished only after the request has failed', async () => {
    class Slow {
      @inject(Work) work;
      @postConstruct() open() {
        return release.opened;
      }
    }
    @RestController()
    class Broken {
      constructor(_slow: Slow, @inject('broken') _broken) {}
      @GetMapping() nothing() {}
    }
    const closed: Slow[] = [];
    const server = await serve(Broken, {
      bind(it) {
        bindWork(it);
        bindPerRequest(it, Slow, { dispose: (slow) => closed.push(slow) });
        it.bind('broken').toDynamicValue(() => Promise.reject(new Error('Broken.')));
      },
    });
    expect((await server.send('/')).status).to.equal(500);
    await allDisposed(1);
    release.open();
    await eventually(() => expect(closed).to.have.length(1));
  });
});
