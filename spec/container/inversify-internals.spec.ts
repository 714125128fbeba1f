import {
  allBindings,
  bindingsOf,
  dependenciesOf,
  forgetPlans,
  planCacheOf,
  buildPlan,
  resolverOf,
  stateOf,
  subscribe,
  watchSingletons,
} from '#internal/container/inversify-internals.js';
import { expect } from 'chai';
import { Container, ContainerModule, inject, type ResolutionContext } from 'inversify';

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

  it('plans a service without making it or changing the container, and runs any node of that plan', async () => {
    const made: string[] = [];
    class Top {
      @inject('alias') property;
      constructor(@inject('resolved') readonly argument) {}
    }
    const container = new Container();
    container.bind(Top).toSelf();
    container.bind('alias').toService('early');
    container.bind('early').toDynamicValue(() => made.push('early'));
    container.bind('resolved').toResolvedValue((late: number) => late, ['late']);
    container.bind('late').toDynamicValue(async () => made.push('late'));
    const context = contextOf(container);
    const before = allBindings(context);
    const [top] = buildPlan(context, Top);
    const leaves = dependenciesOf(top).flatMap(dependenciesOf);
    expect(leaves.map(({ binding }) => binding.serviceIdentifier)).to.eql(['late', 'early']);
    expect([made, allBindings(context)]).to.eql([[], before]);
    const [late, early] = leaves.map((node) => resolverOf(context, node)());
    expect([late instanceof Promise, await late, early]).to.eql([true, 1, 2]);
    expect(() => buildPlan(context, 'absent')).to.throw('absent');
  });

  it("reads a singleton's cache before making it, and replaces the cache afterwards", async () => {
    const container = new Container();
    const begun: any[] = [];
    container
      .bind('once')
      .toDynamicValue(async () => stateOf(begun[0]))
      .inSingletonScope();
    watchSingletons(contextOf(container), (binding) => begun.push(binding));
    const making = container.getAsync('once');
    expect(stateOf(begun[0])).to.equal('promised');
    expect([await making, container.get('once'), stateOf(begun[0])]).to.eql(['unmade', 'unmade', 'made']);
    expect(begun).to.have.length(1);
  });
});
