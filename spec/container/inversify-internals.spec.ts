import { bindingsOf, forgetPlans, planCacheOf, subscribe } from '#internal/container/inversify-internals.js';
import { expect } from 'chai';
import { Container, ContainerModule, type ResolutionContext } from 'inversify';

function contextOf(container: Container) {
  const key = Symbol('context');
  container.bind(key).toDynamicValue((context) => context);
  return container.get<ResolutionContext>(key);
}

describe('what is assumed of Inversify', () => {
  const module = new ContainerModule(({ bind }) => void bind('loaded').toConstantValue(1));
  const changes: Record<string, (container: Container) => unknown> = {
    bind: (it) => it.bind('other').toConstantValue(1),
    rebind: (it) => it.rebind('service').toConstantValue(2),
    unbind: (it) => it.unbind('service'),
    unbindAll: (it) => it.unbindAll(),
    load: (it) => it.load(module),
    unload: (it) => it.unload(module),
    restore: (it) => it.restore(),
  };
  for (const [name, change] of Object.entries(changes)) {
    for (const where of ['own', 'parent'] as const) {
      it(`tells of ${name} in the ${where} container`, async () => {
        const parent = new Container();
        const own = new Container({ parent });
        const target = { own, parent }[where];
        target.bind('service').toConstantValue(1);
        target.snapshot();
        let told = 0;
        const kept = subscribe(planCacheOf(contextOf(own)), () => told++);
        own.get('service');
        forgetPlans(contextOf(new Container()));
        expect(told).to.equal(0);
        await change(target);
        expect(told).to.be.above(0);
        expect(kept).to.be.an('object');
      });
    }
  }

  it("shows a container's own bindings, numbered in order, and leaves its classes as they were", () => {
    const parent = new Container();
    const child = new Container({ parent });
    parent.bind('service').toConstantValue('first');
    child.bind('service').toConstantValue('second');
    const context = contextOf(child);
    const prototype = Object.getPrototypeOf(bindingsOf(context));
    const before = Object.getOwnPropertyDescriptors(prototype);
    const [second, first] = [...bindingsOf(context).getChained('service')] as any[];
    expect([first.value, second.value, first.id < second.id]).to.eql(['first', 'second', true]);
    expect(context.getAll('service', { chained: true } as object)).to.eql(['second', 'first']);
    expect(Object.getOwnPropertyDescriptors(prototype)).to.eql(before);
  });
});
