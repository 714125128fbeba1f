import { Writable } from 'node:stream';
import { expect } from 'chai';
import {
  bindInterceptor,
  ControllerAdvice,
  Ctx,
  ExceptionHandler,
  GetMapping,
  HttpSession,
  Int,
  Model,
  ModelAndView,
  ModelAttribute,
  Redirect,
  RedirectAttributes,
  RequestError,
  RequestHeader,
  RequestParam,
  ResponseEntity,
  ResponseStatus,
  ResponseStatusError,
  UseMiddleware,
  ViewRenderer,
} from 'koa-argument-resolvers';
import { sessions } from 'koa-argument-resolvers/session';
import { mountError, serve } from '../support/http.js';

class DomainError extends Error {}
class NotFound extends DomainError {}
class NoOrder extends NotFound {}
class Conflict extends DomainError {}

let thrown: unknown;
class Thrower {
  @GetMapping('/sync') sync() {
    throw thrown;
  }
  @GetMapping('/async') async later() {
    await Promise.resolve();
    throw thrown;
  }
}

async function answerTo(error: unknown, server, path = '/sync', options?) {
  thrown = error;
  const { status, text } = await server.send(path, options);
  return `${status} ${text}`;
}

describe('exception handlers', () => {
  @ControllerAdvice()
  class Advice {
    @ExceptionHandler(DomainError) @ResponseStatus(422) domain(error: DomainError) {
      return `advice domain ${error.message}`;
    }
    @ExceptionHandler(NotFound) @ResponseStatus(404) async missing(error: NotFound) {
      return `advice missing ${error.message}`;
    }
  }

  it('are chosen by the nearest class, whether the handler throws or rejects', async () => {
    const server = await serve([Thrower, Advice]);
    for (const path of ['/sync', '/async']) {
      expect(await answerTo(new NoOrder('7'), server, path)).to.equal('404 advice missing 7');
      expect(await answerTo(new Conflict('8'), server, path)).to.equal('422 advice domain 8');
    }
    expect(server.errors).to.eql([]);
  });

  it("are the controller's own first, inherited ones too, however near the advice's class is", async () => {
    class Base extends Thrower {
      @ExceptionHandler(DomainError) @ResponseStatus(409) own() {
        return 'own';
      }
    }
    class Orders extends Base {}
    expect(await answerTo(new NoOrder(), await serve([Advice, Orders]))).to.equal('409 own');
  });

  it('take several classes, and never answer with a success unless told to', async () => {
    class Orders extends Thrower {
      @ExceptionHandler(NoOrder, Conflict) either(error: NoOrder | Conflict) {
        return error.constructor.name;
      }
      @ExceptionHandler(RequestError) refused(error: RequestError) {
        return error.message;
      }
      @ExceptionHandler(RangeError) fallBack() {
        return ResponseEntity.ok('stale');
      }
    }
    const server = await serve(Orders);
    expect(await answerTo(new Conflict(), server)).to.equal('500 Conflict');
    expect(await answerTo(new ResponseStatusError(410, 'Sold'), server)).to.equal('410 Sold');
    expect(await answerTo(new RangeError(), server)).to.equal('200 stale');
    thrown = new ResponseStatusError(401, 'Who?', { headers: { 'WWW-Authenticate': 'Bearer' } });
    expect((await server.send('/sync')).headers['www-authenticate']).to.equal('Bearer');
  });

  it("have their parameters resolved as a handler's, and return what a handler can", async () => {
    class Orders extends Thrower {
      @ExceptionHandler(NoOrder) page(@RequestHeader('x-shop') shop: string, error: NoOrder, locale: Intl.Locale) {
        return new ModelAndView('missing', { shop, id: error.message, locale: String(locale) }, 404);
      }
      @ExceptionHandler(Conflict) back(attributes: RedirectAttributes, error: Conflict) {
        attributes.addFlashAttribute('note', error.message);
        return new Redirect('/form', 303);
      }
      @ExceptionHandler(RangeError) @ResponseStatus(416) written(out: Writable) {
        out.end('written');
      }
      @GetMapping('/form') form(model: Model) {
        return [model.get('note')];
      }
    }
    const server = await serve(Orders, {
      bind: (it) => it.bind(ViewRenderer).toConstantValue({ render: (view, model) => view + JSON.stringify(model) }),
      before: (app) => app.use(sessions(app)),
    });
    expect(await answerTo(new NoOrder('7'), server, '/sync', { headers: { 'x-shop': 'a' } })).to.equal(
      '404 missing{"shop":"a","id":"7","locale":"en"}',
    );
    expect((await server.send('/sync')).faults).to.eql(['header x-shop missing']);
    expect(await answerTo(new Conflict('Taken'), server)).to.match(/^303/);
    expect(await server.json('/form')).to.eql(['Taken']);
    expect(await answerTo(new RangeError(), server)).to.equal('416 written');
    expect(server.errors).to.eql([]);
  });

  it('see the errors of route middleware, interceptors, model methods, binding and the response', async () => {
    const failAt = (place: string, ctx) => {
      if (ctx.query.at === place) throw new Conflict(place);
    };
    class Guard {
      supportsHandler = () => true;
      intercept = (_handler, { ctx }, next) => (failAt('interceptor', ctx), next());
    }
    @UseMiddleware(async (ctx, next) => {
      failAt('middleware', ctx);
      await next();
      failAt('after', ctx);
    })
    class Orders {
      @ModelAttribute() shop(@Ctx() ctx) {
        failAt('model', ctx);
      }
      @GetMapping() list(@RequestParam('size', { type: Int, required: false }) _size: number | undefined, @Ctx() ctx) {
        ctx.set('ETag', '"list"');
        return ctx.query.at === 'view' ? new ModelAndView('list') : ['order'];
      }
      @ExceptionHandler(RequestError) refused(error: RequestError) {
        return { bad: error.faults.map(({ name }) => name) };
      }
    }
    const server = await serve([Orders, Advice], {
      bind(container) {
        bindInterceptor(container, Guard);
        container.bind(ViewRenderer).toConstantValue({ render: () => Promise.reject(new Conflict('view')) });
      },
    });
    for (const place of ['middleware', 'interceptor', 'model', 'view', 'after']) {
      const { status, text, headers } = await server.send(`/?at=${place}`);
      expect([status, text, headers.etag]).to.eql([422, `advice domain ${place}`, undefined]);
      expect(headers['content-type']).to.match(/^text\/plain/);
    }
    const refused = await server.send('/?size=x');
    expect([refused.status, refused.json]).to.eql([400, { bad: ['size'] }]);
  });

  it('may throw a problem, and are not asked about their own errors', async () => {
    let calls = 0;
    @UseMiddleware((_, next) => next())
    class Orders extends Thrower {
      @ExceptionHandler(NoOrder) missing(error: NoOrder) {
        throw new ResponseStatusError(404, `No order ${error.message}`);
      }
      @ExceptionHandler(Conflict) again(error: Conflict) {
        calls++;
        throw error;
      }
    }
    const server = await serve([Orders, Advice]);
    expect(await answerTo(new NoOrder('7'), server)).to.match(/^404 .*"detail":"No order 7"/);
    expect(await answerTo(new Conflict(), server)).to.equal('500 Internal Server Error');
    expect([calls, server.errors]).to.eql([1, [thrown]]);
  });

  it('leave any other error to Koa, untouched', async () => {
    const caught: unknown[] = [];
    const server = await serve([Thrower, Advice], {
      before: (app) => app.use((ctx, next) => next().catch((error) => (caught.push(error), (ctx.body = 'Koa')))),
    });
    const errors = [Object.freeze(new TypeError('bug')), 'text', null, { status: 404 }];
    for (const error of errors) expect(await answerTo(error, server, '/async')).to.equal('200 Koa');
    expect(caught).to.have.ordered.members(errors);
  });

  it('keep what they put into the session', async () => {
    class Orders extends Thrower {
      @ExceptionHandler(Conflict) count(session: HttpSession) {
        session.setAttribute('failures', (session.getAttribute<number>('failures') ?? 0) + 1);
        return String(session.getAttribute('failures'));
      }
    }
    const server = await serve(Orders, { before: (app) => app.use(sessions(app)) });
    await answerTo(new Conflict(), server);
    expect(await answerTo(new Conflict(), server)).to.equal('500 2');
  });

  it('stop the mount where two take one class, or the parameter cannot hold the error', () => {
    class Orders extends Thrower {
      @ExceptionHandler(NoOrder) first() {}
      @ExceptionHandler(NoOrder) second() {}
      @ExceptionHandler(Conflict) narrow(_error: NotFound) {}
    }
    expect(mountError(Orders).message)
      .to.include('Orders.first handles NoOrder too')
      .and.include('A Conflict is no NotFound');
    expect(() => ExceptionHandler(undefined as any)).to.throw('imported in a cycle');
  });
});

describe('controller advice', () => {
  it("fills every controller's model, before the controller's own methods", async () => {
    @ControllerAdvice()
    class Shop {
      @ModelAttribute() shop(@RequestHeader('x-shop', { defaultValue: 'main' }) name: string) {
        return name;
      }
    }
    class Orders {
      @ModelAttribute() title(model: Model) {
        return `Orders of ${String(model.get('shop'))}`;
      }
      @GetMapping() list(model: Model) {
        return model.get('title');
      }
    }
    expect((await (await serve([Orders, Shop])).send('/')).text).to.equal('Orders of main');
  });
});

describe('errors with a status', () => {
  @ResponseStatus(409)
  class Taken extends Error {}
  class NameTaken extends Taken {}
  @ResponseStatus(502)
  class BankDown extends Error {}

  it('are answered as problems', async () => {
    const server = await serve(Thrower);
    thrown = new ResponseStatusError(429, 'Slow down', { headers: { 'Retry-After': '5' } });
    const answer = await server.send('/sync');
    expect(answer.json).to.eql({
      type: 'about:blank',
      title: 'Too Many Requests',
      status: 429,
      detail: 'Slow down',
      errors: [],
    });
    expect(answer.headers).to.include({ 'retry-after': '5', 'content-type': 'application/problem+json' });
    expect(await answerTo(new NameTaken('In use'), server)).to.match(/^409 .*"detail":"In use"/);
    expect(server.errors).to.eql([]);
  });

  it("tell the log of a server's fault, and not the client", async () => {
    const server = await serve(Thrower);
    expect(await answerTo(new BankDown('key 123'), server)).to.match(/^502 .*"detail":"Bad Gateway"/);
    expect(server.errors).to.eql([thrown]);
  });

  it('have an error status', () => {
    expect(() => new ResponseStatusError(200)).to.throw(RangeError, 'from 400 to 599');
  });

  it("keep the stack of a user's own", () => {
    const error = new RequestError({ source: 'body', code: 'taken', expected: 'a new name', message: 'is in use' });
    expect(error.stack).to.include('exception-handlers.spec');
  });
});
