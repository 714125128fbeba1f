import { expect } from 'chai';
import { ContainerModule } from 'inversify';
import {
  bindController,
  bindInterceptor,
  bindReturnValueHandler,
  ControllerAdvice,
  ExceptionHandler,
  GetMapping,
  HandlerInterceptor,
  Priority,
  ReturnValueHandler,
} from 'koa-argument-resolvers';
import { mountError, serve } from '../support/http.js';

class Plain {
  @GetMapping() plain() {
    return 'nobody';
  }
}

class Failing {
  @GetMapping() fail() {
    throw new RangeError();
  }
}

/** Each kind makes classes that answer with a word, so that the answer tells which came first. */
const kinds = {
  interceptors: {
    controller: Plain,
    identifier: HandlerInterceptor,
    register: bindInterceptor,
    saying: (word: string) =>
      class Saying {
        supportsHandler = () => true;
        intercept = () => word;
      },
  },
  'return value handlers': {
    controller: Plain,
    identifier: ReturnValueHandler,
    register: bindReturnValueHandler,
    saying: (word: string) =>
      class Saying {
        supportsReturnValue = () => true;
        handleReturnValue = (_value, { ctx }) => void (ctx.body = word);
      },
  },
  'controller advice': {
    controller: Failing,
    identifier: undefined,
    register: bindController,
    saying(word: string) {
      @ControllerAdvice()
      class Saying {
        @ExceptionHandler(RangeError) say() {
          return word;
        }
      }
      return Saying;
    },
  },
};

for (const [name, { controller, identifier, register, saying }] of Object.entries<any>(kinds)) {
  describe(name, () => {
    const unanswered = controller === Plain ? 'nobody' : 'Internal Server Error';
    const start = async (bind?) => {
      const server = await serve(controller, { bind });
      return { container: server.container, adapter: server.adapter, word: async () => (await server.send('/')).text };
    };

    it('are ordered by option, by @Priority, and in binding order on a tie', async () => {
      const [First, Early] = [saying('first'), saying('early')];
      Priority(10)(Early);
      const { container, word } = await start((it) => (register(it, First), register(it, saying('second'))));
      expect(await word()).to.equal('first');
      register(container, Early);
      expect(await word()).to.equal('early');
      register(container, First, { priority: 9 });
      expect(await word()).to.equal('first');
    });

    it('are rebound in their place, restored and unbound after mounting', async () => {
      const Real = saying('real');
      const { container, word } = await start((it) => (register(it, Real), register(it, saying('second'))));
      container.snapshot();
      container.rebind(Real).toConstantValue(new (saying('stub'))());
      expect(await word()).to.equal('stub');
      container.restore();
      expect(await word()).to.equal('real');
      container.unbind(Real);
      expect(await word()).to.equal('second');
    });

    it('come and go with their module, in explain() too', async () => {
      const plugin = new ContainerModule((module) => register(module, saying('plugin'), { priority: 7 }));
      const { container, adapter, word } = await start();
      expect(await word()).to.equal(unanswered);
      container.load(plugin);
      expect(await word()).to.equal('plugin');
      expect(adapter.explain()).to.match(/^7 +Saying +custom$/m);
      container.unload(plugin);
      expect(await word()).to.equal(unanswered);
      expect(adapter.explain()).not.to.include('Saying');
    });

    it('stop the mount where they lack a dependency', () => {
      const Lacking = saying('');
      const bind = (it) => (it.bind(Lacking).toDynamicValue((context) => context.get('absent')), register(it, Lacking));
      expect(mountError(controller, { bind }).message).to.match(/cannot give Saying.*absent/);
    });

    if (!identifier) {
      it('may be listed among the controllers', async () => {
        const Early = saying('early');
        Priority(1)(Early);
        expect((await (await serve([saying('listed first'), controller, Early])).send('/')).text).to.equal('early');
      });
      return;
    }

    it('may be bound straight to their identifier', async () => {
      const Early = saying('early');
      Priority(10)(Early);
      const { container, word } = await start((it) => it.bind(identifier).toConstantValue(new (saying('object'))()));
      register(container, saying('later'));
      expect(await word()).to.equal('object');
      container.bind(identifier).to(Early);
      expect(await word()).to.equal('early');
      container.unbind(identifier);
      expect(await word()).to.equal('later');
    });

    it('stop the mount where a constraint hides one, or it is something else', () => {
      const tagged = (it) => it.bind(identifier).to(saying('')).whenTagged('priority', 5);
      expect(mountError(controller, { bind: tagged }).message).to.include('Saying is bound with a constraint');
      expect(mountError(controller, { bind: (it) => it.bind(identifier).toConstantValue({}) }).message).to.include(
        ' is no ',
      );
    });
  });
}
