import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { ContainerModule, inject } from 'inversify';
import {
  bindReturnValueHandler,
  ExceptionHandler,
  GetMapping,
  MessageConverter,
  ModelAndView,
  Priority,
  ResponseEntity,
  ResponseStatusError,
  ReturnValueHandler,
  ViewRenderer,
  type WebRequest,
} from 'koa-argument-resolvers';
import { mountError, serve } from '../support/http.js';
import { answering, returning } from './returning.js';

class Money {
  constructor(readonly cents: number) {}
}

class MoneyHandler implements ReturnValueHandler {
  supportsReturnValue(value: unknown) {
    return value instanceof Money;
  }
  handleReturnValue({ cents }: Money, { ctx }: WebRequest) {
    ctx.body = `${cents} cents`;
  }
}

class EuroHandler extends MoneyHandler {
  override async handleReturnValue({ cents }: Money, { ctx }: WebRequest) {
    ctx.body = await sleep(1, `€${cents / 100}`);
  }
}

describe("a user's return value handler", () => {
  const money = () => new Money(250);
  const bind = (it) => bindReturnValueHandler(it, MoneyHandler);
  const textOf = async (server) => (await server.send('/')).text;

  it('takes its kind, from a promise or an entity too, and leaves the rest', async () => {
    for (const [make, status, text] of [
      [money, 200, '250 cents'],
      [async () => money(), 200, '250 cents'],
      [() => ResponseEntity.created('/7', money()), 201, '250 cents'],
      [() => ({ cents: 1 }), 200, '{"cents":1}'],
    ] as const) {
      expect(await (await returning(make, { bind })).send('/')).to.include({ status, text });
    }
  });

  it('takes what an exception handler returns', async () => {
    class Owing {
      @GetMapping() get() {
        throw new ResponseStatusError(402);
      }
      @ExceptionHandler(ResponseStatusError) owed() {
        return money();
      }
    }
    expect(await (await serve(Owing, { bind })).send('/')).to.include({ status: 402, text: '250 cents' });
  });

  it('is injected, and may be bound to the identifier', async () => {
    class Envelope {
      constructor(@inject('key') readonly key: string) {}
      supportsReturnValue = () => true;
      handleReturnValue = (value, { ctx }) => (ctx.body = { [this.key]: value });
    }
    const server = await returning(() => ({ a: 1 }), {
      bind(it) {
        it.bind('key').toConstantValue('data');
        it.bind(ReturnValueHandler).to(Envelope);
      },
    });
    expect(await server.json('/')).to.eql({ data: { a: 1 } });
  });

  it('hands an inner value on to all the others, and is not asked about it', async () => {
    class Result {
      constructor(readonly value: unknown) {}
    }
    const plugins = (it) => {
      bind(it);
      it.bind(ReturnValueHandler).toConstantValue({
        supportsReturnValue: (value) => value instanceof Result,
        handleReturnValue: ({ value }, _request, next) => next(value),
      });
      it.bind(ReturnValueHandler).toConstantValue({
        supportsReturnValue: Array.isArray,
        handleReturnValue: (list, _request, next) => next(ResponseEntity.ok(list).header('X-Total', `${list.length}`)),
      });
    };
    for (const [value, status, text, total] of [
      [money(), 200, '250 cents'],
      [sleep(1, money()), 200, '250 cents'],
      [ResponseEntity.created('/7', money()), 201, '250 cents'],
      [{ id: new Set([7]) }, 200, '{"id":[7]}'],
      [undefined, 204, ''],
      [[1, 2], 200, '[1,2]', '2'],
    ]) {
      const answer = await (await returning(() => new Result(value), { bind: plugins })).send('/');
      expect([answer.status, answer.text, answer.headers['x-total']]).to.eql([status, text, total]);
    }
  });

  it('is asked by priority, then in binding order, and never behind the last built-in', async () => {
    @Priority(1)
    class First extends EuroHandler {}
    const grid: [(container) => unknown, string][] = [
      [(it) => bindReturnValueHandler(it, EuroHandler), '250 cents'],
      [(it) => bindReturnValueHandler(it, EuroHandler, { priority: 1 }), '€2.5'],
      [(it) => bindReturnValueHandler(it, First), '€2.5'],
      [(it) => bindReturnValueHandler(it, MoneyHandler, { priority: 9000 }), '{"cents":250}'],
    ];
    for (const [more, text] of grid) {
      expect(await textOf(await returning(money, { bind: (it) => [bind(it), more(it)] }))).to.equal(text);
    }
  });

  it('is loaded, rebound and unloaded after mounting', async () => {
    for (const make of [money, () => ResponseEntity.ok(money())]) {
      const server = await returning(make);
      const plugin = new ContainerModule(bind);
      expect(await textOf(server)).to.equal('{"cents":250}');
      server.container.load(plugin);
      expect(await textOf(server)).to.equal('250 cents');
      server.container.rebind(MoneyHandler).to(EuroHandler);
      expect(await textOf(server)).to.equal('€2.5');
      server.container.unload(plugin);
      expect(await textOf(server)).to.equal('{"cents":250}');
    }
  });

  it('is shown by explain(), ahead of the built-ins', async () => {
    const { adapter } = await returning(money, { bind });
    expect(adapter.explain()).to.match(/Return value handler +Note\n\d+ +MoneyHandler +custom\n3000 [^]*BodyHandler\n/);
  });

  it('stops the mount if it lacks a method', () => {
    const error = mountError(answering(money), {
      bind: (it) => it.bind(ReturnValueHandler).toConstantValue({} as any),
    });
    expect(error.message).to.include('is no return value handler');
  });
});

describe('a rejection while a response is made', () => {
  const failure = new Error('late');
  const reject = () => sleep(1).then(() => Promise.reject(failure));
  const handler = { supportsReturnValue: (value) => value instanceof Money, handleReturnValue: reject };
  const grid: [string, () => unknown, any, unknown][] = [
    ['a return value handler', () => new Money(1), ReturnValueHandler, handler],
    ['a view renderer', () => new ModelAndView('page'), ViewRenderer, { render: reject }],
    ['a message converter', () => [1], MessageConverter, { mediaTypes: ['text/csv'], write: reject }],
    ['a promise as the body', reject, 'unused', {}],
  ];
  for (const [name, make, identifier, service] of grid) {
    it(`reaches Koa from ${name}, in an entity too`, async () => {
      for (const wrap of [(it) => it, (it) => ResponseEntity.ok(it)]) {
        const server = await returning(() => wrap(make()), {
          bind: (it) => it.bind(identifier).toConstantValue(service),
        });
        expect((await server.send('/', { headers: { accept: 'text/csv' } })).status).to.equal(500);
        expect(server.errors).to.eql([failure]);
      }
    });
  }

  it('is heard from an asynchronous supportsReturnValue, which is a fault', async () => {
    const asking = { ...handler, supportsReturnValue: reject } as any;
    const server = await returning(() => 1, { bind: (it) => it.bind(ReturnValueHandler).toConstantValue(asking) });
    expect((await server.send('/')).status).to.equal(500);
    expect(server.errors[0].message).to.include('supportsReturnValue returned a promise');
    await sleep(5);
  });
});
