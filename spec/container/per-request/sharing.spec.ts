import { expect } from 'chai';
import { Container, ContainerModule, inject, injectable, postConstruct } from 'inversify';
import Koa from 'koa';
import {
  ArgumentResolver,
  bindInterceptor,
  bindPerRequest,
  bindResolver,
  bindReturnValueHandler,
  ControllerAdvice,
  createNamedValueDecorator,
  ExceptionHandler,
  GetMapping,
  Int,
  KoaHandlerAdapter,
  ModelAttribute,
  NamedValueResolver,
  RestController,
  webModule,
  WebRequest,
} from 'koa-argument-resolvers';
import { overrideResolver, tryResolver } from 'koa-argument-resolvers/testing';
import { containerOf, echo, eventually, gate, listen, named, serve } from '../../support/http.js';
import { as, bindWork, disposed, Held, made, Work } from './support.js';

@injectable()
class Repository {
  constructor(readonly work: Work) {}
}

@injectable()
class HeldResolver {
  #decorator = Held;
  constructor(private repository: Repository) {}
  supportsParameter(parameter) {
    return parameter.hasDecorator(this.#decorator);
  }
  async resolveArgument() {
    await Promise.resolve();
    this.repository.work.seenBy.push('resolver');
    return this.repository.work.user;
  }
}

@RestController()
class Who {
  constructor(private work: Work) {}
  @GetMapping() who() {
    return [this.work.user];
  }
}

const bind = (it) => {
  bindWork(it);
  it.bind(Repository).toSelf();
};

describe('a per-request service', () => {
  it('is one instance for all that serves a request, and is not made at mount', async () => {
    class Seen {
      @inject(Work) work!: Work;
    }
    class Interceptor extends Seen {
      supportsHandler = () => true;
      intercept = (_handler, _request, next) => (this.work.seenBy.push('interceptor'), next());
    }
    class Answer extends Seen {
      supportsReturnValue = (value) => value === RangeError;
      handleReturnValue = (_value, { ctx }) => void (ctx.body = [...this.work.seenBy, 'return value']);
    }
    @ControllerAdvice()
    class Advice extends Seen {
      @ModelAttribute('any') any() {
        this.work.seenBy.push('advice');
      }
      @ExceptionHandler(RangeError) caught() {
        this.work.seenBy.push('exception handler');
        return RangeError;
      }
    }
    @RestController()
    class Failing extends Seen {
      @GetMapping() fail(@Held() _user) {
        this.work.seenBy.push('controller');
        throw new RangeError();
      }
    }
    const server = await serve([Failing, Advice], {
      bind: (it) => (
        bind(it),
        bindResolver(it, HeldResolver),
        bindInterceptor(it, Interceptor),
        bindReturnValueHandler(it, Answer)
      ),
    });
    expect(server.adapter.explain()).to.match(/^Work +yes +Failing, Advice, HeldResolver, Interceptor, Answer$/m);
    expect(made).to.eql([]);
    for (const count of [1, 2]) {
      const { json } = await server.send('/');
      expect(json).to.eql(['interceptor', 'advice', 'resolver', 'controller', 'exception handler', 'return value']);
      expect(made).to.have.length(count);
    }
  });

  const ways: Record<string, (container: Container) => unknown> = {
    'a class': () => {},
    'an alias': (it) => (it.bind('alias').to(Repository), it.rebind(Repository).toService('alias')),
    'a resolved value': (it) => it.rebind(Repository).toResolvedValue((work: Work) => ({ work }), [Work]),
    'a dynamic value': (it) => it.rebind(Repository).toDynamicValue((context) => ({ work: context.get(Work) })),
    'a per-request class': (it) => bindPerRequest(it, Repository),
  };
  for (const [way, rebind] of Object.entries(ways)) {
    it(`keeps concurrent requests apart, when it is reached through ${way}`, async () => {
      const users = ['a', 'b', 'c', 'd'];
      const all = gate();
      @RestController()
      class Waiting {
        constructor(private repository: Repository) {}
        @GetMapping() async wait(@Held() held) {
          if (made.length === users.length) all.open();
          await all.opened;
          return [held, this.repository.work.user];
        }
      }
      const server = await serve(Waiting, {
        bind: (it) => (bind(it), rebind(it), it.bind(ArgumentResolver).to(HeldResolver)),
      });
      const answers = await Promise.all(users.map((user) => server.json('/', as(user))));
      expect(answers).to.eql(users.map((user) => [user, user]));
    });
  }

  it('is found by what asks for it after a wait', async () => {
    const all = gate();
    let arrived = 0;
    @RestController()
    class Late {
      @inject(Work) property!: Work;
      constructor(@inject('late') private late: Work) {}
      @GetMapping() late_() {
        return [this.late.user, this.late === this.property];
      }
    }
    const server = await serve(Late, {
      bind(it) {
        bindWork(it);
        it.bind('late').toDynamicValue(async (context) => {
          if (++arrived === 2) all.open();
          await all.opened;
          return context.get(Work);
        });
      },
    });
    const answers = await Promise.all(['a', 'b'].map((user) => server.json('/', as(user))));
    expect(answers.map(String)).to.eql(['a,true', 'b,true']);
  });

  it('leaves no rejection unheard at mount, where several dynamic values ask for it', async () => {
    class Asking {
      constructor(
        @inject('awaited') private awaited: Work,
        @inject('direct') private direct: Work,
      ) {}
      @GetMapping() same() {
        return [this.awaited === this.direct];
      }
    }
    const server = await serve(Asking, {
      bind(it) {
        bindWork(it);
        it.bind('awaited').toDynamicValue((context) => context.getAsync(Work));
        it.bind('direct').toDynamicValue((context) => context.get(Work));
      },
    });
    expect(await server.json('/')).to.eql([true]);
  });

  it('may be made asynchronously, once, also for a resolver', async () => {
    class Opening extends Repository {
      @postConstruct() async open() {
        await Promise.resolve();
        this.work.seenBy.push('opened');
      }
    }
    @RestController()
    class Twice {
      constructor(
        private first: Opening,
        private second: Opening,
      ) {}
      @GetMapping() show(@Held() _user) {
        return [this.first === this.second, ...this.first.work.seenBy];
      }
    }
    const server = await serve(Twice, {
      bind: (it) => (
        bindWork(it),
        bindPerRequest(it, Opening),
        it.bind(Repository).toService(Opening),
        bindResolver(it, HeldResolver)
      ),
    });
    expect(await server.json('/')).to.eql([true, 'opened', 'resolver']);
  });

  it('is not made for a handler that does not need it', async () => {
    const server = await serve([Who, named('/plain')], { bind: (it) => (bind(it), bindResolver(it, HeldResolver)) });
    expect((await server.send('/plain')).text).to.equal('/plain');
    expect(made).to.eql([]);
  });

  it('lets any controller inject the WebRequest', async () => {
    @RestController()
    class Direct {
      constructor(private request: WebRequest) {}
      @GetMapping() same(request: WebRequest) {
        return [request === this.request];
      }
    }
    expect(await (await serve(Direct)).json('/')).to.eql([true]);
  });

  it('is the same for advice that answers an error of middleware further out', async () => {
    @ControllerAdvice()
    class Advice {
      constructor(private work: Work) {}
      @ExceptionHandler(RangeError) caught() {
        return [this.work.user, made.length];
      }
    }
    const adapter = containerOf([Who, Advice], { bind }).get(KoaHandlerAdapter);
    const failing = (_ctx, next) => next().then(() => Promise.reject(new RangeError()));
    const server = await listen(new Koa().use(adapter.problems()).use(failing).use(adapter.routes()));
    expect((await server.send('/', as('a'))).json).to.eql(['a', 1]);
    await eventually(() => expect(disposed).to.have.length(1));
  });

  it('serves a named source, whose resolver is prepared for each request', async () => {
    const Own = createNamedValueDecorator('Own');
    class OwnResolver extends NamedValueResolver {
      decorator = Own;
      source = 'own';
      @inject(Work) work!: Work;
      lookUp = () => this.work.user;
    }
    const server = await serve(echo(Own('id', { type: Int })), {
      bind: (it) => (bindWork(it), bindResolver(it, OwnResolver)),
    });
    expect([await server.json('/', as('1')), await server.json('/', as('2'))]).to.eql([{ value: 1 }, { value: 2 }]);
    expect((await server.send('/', as('x'))).faults).to.eql(['own id invalid']);
  });

  it('can be rebound, restored and unloaded after mounting', async () => {
    const module = new ContainerModule(bindWork);
    const server = await serve(Who, { bind: (it) => it.load(module) });
    const { container } = server;
    const who = async () => (await server.json('/', as('a')))[0];
    container.snapshot();
    container.rebind<unknown>(Work).toConstantValue({ user: 'constant' });
    expect(await who()).to.equal('constant');
    const others: unknown[] = [];
    bindPerRequest(container, Work, { dispose: (work) => others.push(work) });
    expect(await who()).to.equal('a');
    await eventually(() => expect([others.length, disposed.length]).to.eql([1, 0]));
    container.restore();
    expect(await who()).to.equal('a');
    await eventually(() => expect([others.length, disposed.length]).to.eql([1, 1]));
    container.unload(module);
    expect(container.isBound(Work)).to.equal(false);
  });

  it('works from a parent container whose default scope is singleton', async () => {
    const parent = new Container({ defaultScope: 'Singleton' });
    bindWork(parent);
    const child = new Container({ parent, defaultScope: 'Singleton' });
    child.load(webModule({ controllers: [Who] }));
    bindPerRequest(child, Who);
    const server = await listen(new Koa().use(child.get(KoaHandlerAdapter).routes()));
    expect([await server.json('/', as('a')), await server.json('/', as('b'))]).to.eql([['a'], ['b']]);
  });

  it('is made and disposed by tryResolver, and left unmade by overrideResolver', async () => {
    const server = await serve(echo(Held()), { bind: (it) => (bind(it), bindResolver(it, HeldResolver)) });
    const { container } = server;
    expect(await tryResolver(HeldResolver, { decorators: [Held()], request: as('a'), container })).to.equal('a');
    expect(disposed).to.eql(made).and.have.length(1);
    const restore = overrideResolver(container, HeldResolver, 'fixed');
    expect([await server.json('/'), made.length]).to.eql([{ value: 'fixed' }, 1]);
    restore();
    expect(await server.json('/', as('b'))).to.eql({ value: 'b' });
  });

  it("gives a resolver a new instance for each request of what has Inversify's request scope", async () => {
    let count = 0;
    class Counted {
      names = new Map();
      constructor(@inject('count') private count: number) {}
      supportsParameter = () => true;
      prepareParameter = (parameter) => void this.names.set(parameter, parameter.name);
      resolveArgument = (parameter) => `${this.names.get(parameter)} ${this.count}`;
    }
    const server = await serve(echo(Held()), {
      bind: (it) => (
        it
          .bind('count')
          .toDynamicValue(() => count++)
          .inRequestScope(),
        bindResolver(it, Counted)
      ),
    });
    expect([await server.json('/'), await server.json('/')]).to.eql([{ value: 'value 1' }, { value: 'value 2' }]);
  });
});
