import { expect } from 'chai';
import { type Container, inject, injectable, LazyServiceIdentifier, postConstruct } from 'inversify';
import {
  ArgumentResolverComposite,
  bindInterceptor,
  bindPerRequest,
  bindResolver,
  Converter,
  GetMapping,
  KoaHandlerAdapter,
  PrincipalResolver,
  RequestParam,
  RestController,
  WebRequest,
  Principal,
} from 'koa-argument-resolvers';
import { containerOf, echo, mountError, named, serve } from '../../support/http.js';
import { as, bindWork, Held, made, Work } from './support.js';

class Keeper {
  @inject(Work) work!: Work;
}

@RestController()
class Outer {
  constructor(@inject('keeper') private keeper: Keeper) {}
  @GetMapping() show() {
    return [this.keeper.work.user];
  }
}

class KeepingResolver extends Outer {
  supportsParameter = (parameter) => parameter.hasDecorator(Held);
  resolveArgument = () => this.show();
}

function faultOf(controllers, bind: (container: Container) => unknown) {
  const { message } = mountError(controllers, { bind: (it) => (bindWork(it), bind(it)) });
  expect(made).to.eql([]);
  return message;
}

describe('what would keep a per-request service', () => {
  const singletons: Record<string, (container: Container) => unknown> = {
    'a class': (it) => it.bind('keeper').to(Keeper).inSingletonScope(),
    'a dynamic value': (it) =>
      it
        .bind('keeper')
        .toDynamicValue((context) => ({ work: context.get(Work) }))
        .inSingletonScope(),
    'an asynchronous value': (it) =>
      it
        .bind('keeper')
        .toDynamicValue(async (context) => ({ work: await context.getAsync(Work) }))
        .inSingletonScope(),
    'a resolved value': (it) =>
      it
        .bind('keeper')
        .toResolvedValue((work: Work) => ({ work }), [Work])
        .inSingletonScope(),
    'a class above a transient one': (it) => {
      it.bind('keeper')
        .toResolvedValue((inner: Keeper) => inner, [Keeper])
        .inSingletonScope();
      it.bind(Keeper).toSelf();
    },
    'a class that a dynamic value asks for': (it) => {
      it.bind('keeper').toDynamicValue((context) => context.get(Keeper));
      it.bind(Keeper).toSelf().inSingletonScope();
    },
    'an activation': (it) =>
      it
        .bind('keeper')
        .toConstantValue({})
        .onActivation((context) => ({ work: context.get(Work) })),
  };
  const cure = /[Kk]eeper is a singleton, and so cannot keep Work.*inTransientScope/;
  for (const [kind, bindKeeper] of Object.entries(singletons)) {
    it(`stops the mount where it is a singleton in between: ${kind}`, () => {
      class Both extends Outer {
        @inject(Work) work!: Work;
      }
      expect(faultOf(Outer, bindKeeper), 'controller').to.match(cure);
      expect(faultOf(Both, bindKeeper), 'beside a sound use').to.match(cure);
      expect(
        faultOf(echo(Held()), (it) => (bindKeeper(it), bindResolver(it, KeepingResolver))),
        'resolver',
      ).to.match(cure);
    });
  }

  it('stops the mount where it is a singleton beneath a per-request class', () => {
    for (const bindKeeper of [singletons['a class'], singletons['a dynamic value']]) {
      expect(faultOf(Outer, (it) => (bindKeeper(it), bindPerRequest(it, Outer)))).to.match(cure);
    }
  });

  it('stops the mount where it is a singleton controller or plugin, with a cure that works', async () => {
    const singleton = (type) => (it) => (it.bind('keeper').to(Keeper), it.rebind(type).toSelf().inSingletonScope());
    expect(faultOf(Outer, singleton(Outer))).to.include('Bind Outer with inTransientScope()');

    const container = containerOf(echo(Held()), {
      bind: (it) => (bindWork(it), bindResolver(it, KeepingResolver), singleton(KeepingResolver)(it)),
    });
    expect(() => container.get(ArgumentResolverComposite)).to.throw('KeepingResolver is a singleton');
    expect(() => container.get(KoaHandlerAdapter).routes()).to.throw('KeepingResolver is a singleton');
    container.rebind(KeepingResolver).toSelf().inTransientScope();
    expect(() => container.get(KoaHandlerAdapter).routes()).not.to.throw();
  });

  it('stops the mount where it is a converter, or another service that is asked without a request', () => {
    const refusal = 'Keeper serves all requests, and so cannot keep Work';
    const controller = echo(RequestParam('a', { type: String }));
    expect(faultOf(controller, (it) => it.bind<unknown>(Converter).to(Keeper))).to.include(refusal);
    @RestController()
    class Asking {
      @GetMapping() who(_principal: Principal) {}
    }
    expect(faultOf(Asking, (it) => it.rebind<unknown>(PrincipalResolver).to(Keeper))).to.include(refusal);
  });

  it('stops the mount where a singleton injects the WebRequest', () => {
    @injectable('Singleton')
    class Holding {
      constructor(readonly request: WebRequest) {}
    }
    expect(faultOf(Outer, (it) => it.bind('keeper').to(Holding))).to.include('cannot keep WebRequest');
  });

  it('fails the request where the mount could not see it, and keeps nothing', async () => {
    let isAsked = false;
    const server = await serve(Outer, {
      bind(it) {
        bindWork(it);
        it.bind('keeper').toDynamicValue((context) => (isAsked ? context.get(Keeper) : {}));
        it.bind(Keeper).toSelf().inSingletonScope();
      },
    });
    isAsked = true;
    for (const user of ['a', 'b']) expect((await server.send('/', as(user))).status).to.equal(500);
    expect(server.errors[1].message).to.match(cure);
    expect(made).to.eql([]);
  });

  it('fails the request where a singleton asks after a wait', async () => {
    let isAsked = false;
    class Both extends Outer {
      @inject(Work) work!: Work;
    }
    const server = await serve(Both, {
      bind(it) {
        bindWork(it);
        it.bind('keeper').toDynamicValue((context) => isAsked && context.getAsync('late'));
        it.bind('late')
          .toDynamicValue((context) => Promise.resolve().then(() => ({ work: context.get(Work) })))
          .inSingletonScope();
      },
    });
    isAsked = true;
    expect((await server.send('/', as('a'))).status).to.equal(500);
    expect(server.errors[0].message).to.include('late is a singleton');
  });

  it('fails the requests that a rebind to a singleton affects, and no others', async () => {
    const server = await serve([Outer, named('/other')], {
      bind: (it) => (bindWork(it), it.bind('keeper').to(Keeper)),
    });
    expect(await server.json('/', as('a'))).to.eql(['a']);
    server.container.rebind('keeper').to(Keeper).inSingletonScope();
    expect([(await server.send('/')).status, (await server.send('/other')).status]).to.eql([500, 200]);
    expect(server.errors[0].message).to.match(cure);
  });

  it('is refused outside a request', () => {
    expect(() => containerOf([], { bind: bindWork }).get(Work)).to.throw('Work belongs to one request');
  });

  it('stops the mount where a plugin uses it for a plan', () => {
    class Choosing extends Keeper {
      supportsHandler() {
        return this.work.user === 'a';
      }
      intercept = (_handler, _request, next) => next();
    }
    class Starting extends Choosing {
      @postConstruct() start() {
        this.supportsHandler();
      }
    }
    for (const type of [Choosing, Starting]) {
      expect(faultOf(named('/'), (it) => bindInterceptor(it, type))).to.include('Use Work only within intercept');
    }
    expect(faultOf(named('/'), (it) => (bindInterceptor(it, Choosing), bindPerRequest(it, Choosing)))).to.include(
      'Bind Choosing with inTransientScope()',
    );
  });
});

describe('a per-request class that cannot be made', () => {
  it('stops the mount where it lacks a dependency', () => {
    class Lacking {
      @inject('absent') absent;
    }
    const bind = (it) => (bindPerRequest(it, Lacking), it.bind('keeper').toService(Lacking));
    expect(faultOf(Outer, bind)).to.match(/cannot give Outer.*absent/);
  });

  it('stops the mount where it needs itself', () => {
    class Hen {
      @inject(new LazyServiceIdentifier(() => Egg)) egg;
    }
    class Egg {
      @inject(Hen) hen;
    }
    const bind = (it) => (bindPerRequest(it, Hen), bindPerRequest(it, Egg), it.bind('keeper').toService(Hen));
    expect(faultOf(Outer, bind)).to.include('Hen needs Egg needs Hen');
  });
});
