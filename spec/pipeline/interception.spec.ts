import { expect } from 'chai';
import {
  bindInterceptor,
  createHandlerDecorator,
  GetMapping,
  HandlerInterceptor,
  Int,
  RequestParam,
  ResponseEntity,
  ResponseStatus,
  ResponseStatusError,
  UseMiddleware,
  WebRequest,
} from 'koa-argument-resolvers';
import sinon from 'sinon';
import { eventually, later, mountError, serve } from '../support/http.js';

const Roles = createHandlerDecorator<string[]>('Roles');

function interceptor(intercept: HandlerInterceptor['intercept']) {
  return class Around {
    supportsHandler = () => true;
    intercept = intercept;
  };
}

let log: string[] = [];
class Orders {
  @GetMapping() show(@RequestParam('id', { type: Int, defaultValue: '1' }) id: number) {
    log.push('handler');
    if (id === 0) throw new Error('no such order');
    return { id };
  }
  @GetMapping('/made') @ResponseStatus(201) make() {
    return 'made';
  }
  @GetMapping('/nothing') nothing() {}
}
const around = (intercept: HandlerInterceptor['intercept']) =>
  serve(Orders, { bind: (container) => bindInterceptor(container, interceptor(intercept)) });

describe('interceptors', () => {
  beforeEach(() => (log = []));

  it("read a decorator of the method before the class's, and refuse before arguments are resolved", async () => {
    class RoleGuard implements HandlerInterceptor {
      supportsHandler = (handler) => (log.push(`asked ${handler}`), handler.hasDecorator(Roles));
      intercept(handler, request, next) {
        if (handler.decoratorArguments(Roles).includes(request.header('x-role'))) return next();
        throw new ResponseStatusError(403);
      }
    }
    @Roles('staff', 'admin')
    class Base {
      @GetMapping('/list') list(@RequestParam('size', { type: Int }) size: number) {
        return size;
      }
      @GetMapping('/purge') @Roles('admin') purge() {}
    }
    class Admin extends Base {}
    const server = await serve([Admin, Orders], { bind: (container) => bindInterceptor(container, RoleGuard) });
    const asked = log.length;
    const statusOf = async (path: string, role: string) =>
      (await server.send(path, { headers: { 'x-role': role } })).status;
    expect([await statusOf('/list?size=x', 'guest'), await statusOf('/list?size=x', 'staff')]).to.eql([403, 400]);
    expect([await statusOf('/purge', 'staff'), await statusOf('/purge', 'admin')]).to.eql([403, 204]);
    expect([await statusOf('/made', 'guest'), log.length]).to.eql([201, asked]);
  });

  it('nest by priority, inside route middleware', async () => {
    const tracing = (name: string) =>
      interceptor(async (_handler, _request, next) => {
        log.push(`${name} in`);
        await next();
        log.push(`${name} out`);
      });
    @UseMiddleware(async (_, next) => void (log.push('middleware in'), await next(), log.push('middleware out')))
    class Wrapped extends Orders {}
    const server = await serve(Wrapped, {
      bind(container) {
        bindInterceptor(container, tracing('inner'), { priority: 2 });
        bindInterceptor(container, tracing('outer'), { priority: 1 });
      },
    });
    expect(await server.json('/')).to.eql({ id: 1 });
    expect(log.join()).to.equal('middleware in,outer in,inner in,handler,inner out,outer out,middleware out');
  });

  it('answer in place of the handler, by a value or through ctx', async () => {
    const cached = await around(() => ResponseEntity.ok({ id: 9 }).header('Age', '3'));
    expect(await cached.send('/')).to.deep.include({ status: 200, json: { id: 9 } });
    const direct = await around((_, { ctx }) => void (ctx.status = 429));
    expect([(await direct.send('/')).status, log]).to.eql([429, []]);
  });

  it("see the handler's value and the response, and can replace it under the same status", async () => {
    const server = await around(async (_, { ctx }, next) => {
      const data = await next();
      ctx.set('X-Status', String(ctx.status));
      return { data: data ?? null };
    });
    const answers = [await server.send('/'), await server.send('/made'), await server.send('/nothing')];
    expect(answers.map(({ status, json, headers }) => [status, headers['x-status'], json.data])).to.eql([
      [200, '200', { id: 1 }],
      [201, '201', 'made'],
      [200, '204', null],
    ]);
  });

  it('see refusals and errors, and can recover or try again', async () => {
    const server = await around((_handler, _request, next) =>
      next()
        .catch(next)
        .catch((error) => ({ caught: error.name })),
    );
    expect([await server.json('/?id=0'), log]).to.eql([{ caught: 'Error' }, ['handler', 'handler']]);
    expect(await server.json('/?id=x')).to.eql({ caught: 'RequestError' });
  });

  it('make no success of a failure by swallowing it, or by not waiting', async () => {
    const careless: HandlerInterceptor['intercept'][] = [
      (_handler, _request, next) => next().catch(() => {}),
      (_handler, _request, next) => void next(),
    ];
    for (const intercept of careless) {
      const server = await around(intercept);
      expect([(await server.send('/?id=0')).status, (await server.send('/?id=x')).status]).to.eql([500, 400]);
      expect(await server.json('/')).to.eql({ id: 1 });
    }
  });

  it('fail, and say why, where they neither go on nor answer', async () => {
    const server = await around(() => {});
    expect([(await server.send('/')).status, log]).to.eql([500, []]);
    expect(server.errors[0].message).to.include('Around neither called next() nor answered');
  });

  it('are missed, once, where nothing reads a decorator', async () => {
    const warned = sinon.stub(process, 'emitWarning');
    later(() => warned.restore());
    const warningsWith = async (supportsHandler?: (handler, decorator) => boolean) => {
      const Audited = createHandlerDecorator('Audited');
      @Audited()
      class Books extends Orders {}
      const plugin = { supportsHandler: (it) => supportsHandler!(it, Audited), intercept: (_, __, next) => next() };
      warned.resetHistory();
      await serve(Books, { bind: (it) => supportsHandler && it.bind(HandlerInterceptor).toConstantValue(plugin) });
      return warned.args;
    };
    const message = 'Books.show has @Audited, which no interceptor reads. Bind yours with bindInterceptor.';
    expect(await warningsWith()).to.eql([[message, 'DeclarationWarning']]);
    expect(await warningsWith((handler) => handler.hasDecorator(Roles))).to.have.length(1);
    expect(await warningsWith((handler, decorator) => !handler.hasDecorator(decorator))).to.eql([]);
    expect(await warningsWith(() => true)).to.eql([]);
  });

  it('stop the mount if they lack a method', () => {
    class Half {
      supportsHandler = () => true;
    }
    const { message } = mountError(Orders, { bind: (container) => bindInterceptor(container, Half as any) });
    expect(message).to.include('Half is no interceptor');
  });
});

describe("a request's turning points", () => {
  it('run what was asked for, last first, with how the request went', async () => {
    const server = await around((_, request: WebRequest, next) => {
      request.beforeResponse((outcome) => request.ctx.set('X-Outcome', outcome));
      request.beforeResponse((outcome) => log.push(outcome));
      request.afterResponse(() => log.push('first added'));
      request.afterResponse(() => Promise.reject(new Error('clean-up')));
      request.afterResponse(() => log.push(`ended ${request.ctx.res.writableEnded}`));
      return next();
    });
    for (const [path, ...steps] of [
      ['/', 'handler', 'answered'],
      ['/?id=x', 'refused'],
      ['/?id=0', 'handler', 'failed'],
    ]) {
      log = [];
      await server.send(path);
      await eventually(() => expect(log).to.eql([...steps, 'ended true', 'first added']));
    }
    expect((await server.send('/')).headers['x-outcome']).to.equal('answered');
    expect(server.errors.map(({ message }) => message)).to.include('clean-up');
  });

  it('make an error of a response whose last step fails', async () => {
    const server = await around((_, request, next) => {
      request.beforeResponse(() => Promise.reject(new ResponseStatusError(409, 'Commit failed')));
      return next();
    });
    expect((await server.send('/')).json).to.include({ status: 409, detail: 'Commit failed' });
  });
});
