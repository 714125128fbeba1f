import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect } from 'chai';
import { type Container, inject, postConstruct } from 'inversify';
import Koa from 'koa';
import * as web from 'koa-argument-resolvers';
import { ControllerAdvice, GetMapping, ModelAttribute, RequestBody, RequestParam, Value } from 'koa-argument-resolvers';
import { containerOf, echo, listen, mountError, serve } from '../support/http.js';

// Mocha fails a test during which a rejection goes unheard.

let state: 'ready' | 'late' | 'down';
const connect = () => {
  if (state === 'ready') return 'db';
  return state === 'late' ? Promise.resolve('db') : Promise.reject(new Error('Down.'));
};

/** Does as little as a service of any kind can. */
class Idle {
  type = Idle;
  supports = () => false;
  supportsParameter = () => false;
  resolveArgument = () => undefined;
  supportsHandler = () => false;
  intercept = () => undefined;
  supportsReturnValue = () => false;
  handleReturnValue = () => undefined;
  canRead = () => false;
  canWrite = () => false;
  mediaTypes = [];
}

type Way = (container: Container, base: any) => any;

/** Each makes a subclass whose making waits for `connect`. */
const ways: Record<string, Way> = {
  'a dynamic value': (container, base) => {
    container.bind('db').toDynamicValue(connect);
    return class Waiting extends (base as typeof Object) {
      static {
        inject('db')(this.prototype, 'db');
      }
    };
  },
  '@postConstruct': (_container, base) => {
    class Waiting extends base {
      @postConstruct() open() {
        return connect();
      }
    }
    return Waiting;
  },
  'an activation': (container, base) => {
    class Waiting extends base {}
    container.onActivation(Waiting, (_, instance) =>
      state === 'ready' ? instance : (connect() as Promise<string>).then(() => instance),
    );
    return Waiting;
  },
};

class Page {
  @GetMapping() show() {
    return ['shown'];
  }
}

@ControllerAdvice()
class Advice {
  @ModelAttribute('any') any() {}
}

const takesAll = echo(RequestParam('a', { type: String, required: false }));
class Reading {
  @web.PostMapping('/body') read(@RequestBody({ type: String }) _body) {}
}

const direct = (kind) => (container, type) => (container.bind(type).toSelf(), container.bind(kind).toService(type));
const keptKinds: Record<string, (container: Container, type: any) => unknown> = {
  resolver: web.bindResolver,
  'resolver that is bound directly': direct(web.ArgumentResolver),
  interceptor: web.bindInterceptor,
  'return value handler': web.bindReturnValueHandler,
  converter: direct(web.Converter),
  'message converter': direct(web.MessageConverter),
  'body advice': direct(web.RequestBodyAdvice),
  'problem renderer': (container, type) => (
    container.unbind(web.ProblemRenderer),
    direct(web.ProblemRenderer)(container, type)
  ),
};

describe('an asynchronous service', () => {
  afterEach(() => nextTurn());

  for (const [name, way] of Object.entries(ways)) {
    describe(`by ${name}`, () => {
      for (const [kind, base, others] of [
        ['controller', Page, []],
        ['advice', Advice, [Page]],
      ] as const) {
        for (const atMount of ['ready', 'late', 'down'] as const) {
          it(`fails only a request that meets a failure, in a ${kind} that is ${atMount} at mount`, async () => {
            state = atMount;
            const server = await serve(others, { bind: (it) => web.bindController(it, way(it, base)) });
            for (const isChanged of [false, true]) {
              for (state of ['down', 'late', 'ready', 'down', 'ready'] as const) {
                if (isChanged) server.container.bind(Symbol('unrelated')).toConstantValue(1);
                expect((await server.send('/')).status, state).to.equal(state === 'down' ? 500 : 200);
              }
            }
            expect(server.errors).to.have.length(4);
          });
        }
      }

      for (const [kind, register] of Object.entries(keptKinds)) {
        it(`is a declaration fault in a ${kind}, at mount and after a change, while it lasts`, async () => {
          const setup = { bind: (it) => register(it, way(it, Idle)) };
          state = 'down';
          expect(mountError([takesAll, Reading], setup).message).to.include('is bound asynchronously');
          state = 'ready';
          const server = await serve([takesAll, Reading], setup);
          const status = async () =>
            (await server.send(/body|message/.test(kind) ? '/body' : '/', { body: 'a' })).status;
          state = 'down';
          expect(await status()).to.be.below(300);
          server.container.bind('unrelated').toConstantValue(1);
          expect(await status()).to.equal(500);
          expect(server.errors[0].name).to.equal('DeclarationError');
          state = 'ready';
          expect(await status()).to.be.below(300);
        });
      }
    });
  }

  it('fails the requests of a singleton controller whose making has failed', async () => {
    const server = await serve(Page, {
      bind: (it) =>
        it
          .rebind(Page)
          .toDynamicValue(() => Promise.reject(new Error('Down.')))
          .inSingletonScope(),
    });
    expect((await server.send('/')).status).to.equal(500);
    expect(server.errors[0].message).to.equal('Down.');
  });

  it('fails only its request where an expression names it', async () => {
    state = 'ready';
    const server = await serve(echo(Value('#{@db}', { type: String })), {
      bind: (it) => it.bind('db').toDynamicValue(connect),
    });
    expect(await server.json('/')).to.eql({ value: 'db' });
    state = 'down';
    expect((await server.send('/')).status).to.equal(500);
  });

  it('makes a controller once for a request, and answers at once where nothing waits', async () => {
    let count = 0;
    const container = containerOf(Page, {
      bind: (it) => it.rebind(Page).toDynamicValue(() => (++count % 2 ? new Page() : Promise.resolve(new Page()))),
    });
    const handler = container.get(web.KoaHandlerAdapter).handler(Page, 'show');
    const waited: boolean[] = [];
    const watching = (ctx, next) => {
      const result = handler(ctx, next);
      waited.push(result instanceof Promise);
      return result;
    };
    const server = await listen(new Koa().use(watching));
    for (let index = 0; index < 3; index++) expect(await server.json('/')).to.eql(['shown']);
    expect([count, waited]).to.eql([4, [true, false, true]]);
  });
});
