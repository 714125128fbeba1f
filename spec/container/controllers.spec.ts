import { EventEmitter } from 'node:events';
import { expect } from 'chai';
import { inject, injectable } from 'inversify';
import { GetMapping, RestController } from 'koa-argument-resolvers';
import { mountError, serve } from '../support/http.js';

describe('a controller from the container', () => {
  it("keeps a controller's scope, injects it by type, and serves an asynchronous one", async () => {
    @injectable('Singleton')
    class Counter {
      count = 0;
    }
    @RestController()
    class Counting {
      own = 0;
      constructor(private shared: Counter) {}
      @GetMapping() count() {
        return [++this.own, ++this.shared.count];
      }
    }
    const server = await serve(Counting, { bind: (it) => it.bind(Counter).toSelf() });
    expect([await server.json('/'), await server.json('/')]).to.eql([
      [1, 1],
      [1, 2],
    ]);
    server.container.rebind(Counting).toSelf().inSingletonScope();
    expect([await server.json('/'), await server.json('/')]).to.eql([
      [1, 3],
      [2, 4],
    ]);
    server.container.rebind(Counter).toDynamicValue(async () => ({ count: 10 }));
    server.container.rebind(Counting).toSelf();
    expect(await server.json('/')).to.eql([1, 11]);
    expect(mountError(Counting).message).to.match(/cannot give Counting.*Counter/);
  });

  it('injects what a controller inherits', async () => {
    class Greeter {
      word = 'hello';
    }
    @RestController('/base')
    class Base {
      @inject('mark') private mark;
      constructor(
        private greeter: Greeter,
        @inject('name') private name: string,
      ) {}
      @GetMapping() greet() {
        return [this.greeter.word, this.name, this.mark];
      }
    }
    class Middle extends Base {
      constructor(...all: ConstructorParameters<typeof Base>) {
        super(...all);
      }
    }
    @RestController('/inherits')
    class Inherits extends Middle {
      label = 'no constructor(s) here';
    }
    @RestController('/emitter')
    class Emitter extends EventEmitter {
      @GetMapping() count() {
        return [this.listenerCount('any')];
      }
    }
    @RestController('/own')
    class Own extends Base {
      constructor() {
        super({ word: 'own' }, 'too');
      }
    }
    const bindMark = (it) => it.bind('mark').toConstantValue('!');
    const bind = (it) => (it.bind(Greeter).toSelf(), it.bind('name').toConstantValue('you'), bindMark(it));
    expect(await (await serve(Inherits, { bind })).json('/inherits')).to.eql(['hello', 'you', '!']);
    expect(await (await serve(Own, { bind: bindMark })).json('/own')).to.eql(['own', 'too', '!']);
    expect(await (await serve(Emitter)).json('/emitter')).to.eql([0]);
  });
});
