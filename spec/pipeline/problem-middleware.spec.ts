import Router from '@koa/router';
import { expect } from 'chai';
import Koa from 'koa';
import {
  bindController,
  ControllerAdvice,
  ExceptionHandler,
  GetMapping,
  KoaHandlerAdapter,
  ProblemRenderer,
  RequestError,
  ResponseStatus,
  ResponseStatusError,
  UseMiddleware,
} from 'koa-argument-resolvers';
import { containerOf, listen, serve } from '../support/http.js';

const taken = () =>
  new RequestError(
    { source: 'body', name: 'email', code: 'taken', expected: 'an unused address', message: 'is in use' },
    { status: 409 },
  );
class Domain extends Error {}

async function start(setup = {}) {
  class Ours {
    @GetMapping('/ours') ours() {
      throw taken();
    }
  }
  const container = containerOf(Ours, setup);
  const adapter = container.get(KoaHandlerAdapter);
  const theirs = new Router();
  const errors = {
    request: taken(),
    status: new ResponseStatusError(404, 'No order 7'),
    domain: new Domain('domain'),
    bug: new TypeError('secret'),
  };
  for (const [name, error] of Object.entries(errors)) theirs.get(`/${name}`, () => Promise.reject(error));
  theirs.get('/jwt', (ctx) => ctx.throw(401, 'Token expired', { headers: { 'WWW-Authenticate': 'Bearer' } }));
  theirs.get('/own404', (ctx) => void Object.assign(ctx, { status: 404, body: 'mine' }));
  theirs.get('/fine', (ctx) => void (ctx.body = 'fine'));
  const app = new Koa()
    .use((ctx, next) => (ctx.set('Access-Control-Allow-Origin', '*'), next()))
    .use(adapter.problems())
    .use(adapter.routes())
    .use(theirs.routes());
  return Object.assign(await listen(app), { container, thrown: errors });
}

describe('adapter.problems()', () => {
  it("answers other middleware's errors as a handler's are, with the headers set so far", async () => {
    const server = await start();
    const [theirs, ours] = [await server.send('/request'), await server.send('/ours')];
    expect([theirs.status, theirs.faults, theirs.json]).to.eql([409, ['body email taken'], ours.json]);
    expect(theirs.headers['access-control-allow-origin']).to.equal('*');
    expect((await server.send('/status')).json).to.include({ status: 404, detail: 'No order 7' });
    const jwt = await server.send('/jwt');
    expect([jwt.status, jwt.json.detail, jwt.headers['www-authenticate']]).to.eql([401, 'Token expired', 'Bearer']);
    expect((await server.send('/nowhere')).json).to.include({ status: 404, title: 'Not Found' });
    expect(server.errors).to.eql([]);
  });

  it('leaves answers, and errors that nothing takes, as they are', async () => {
    const server = await start();
    const texts: string[] = [];
    for (const path of ['/fine', '/own404', '/bug']) texts.push((await server.send(path)).text);
    expect([texts, server.errors]).to.eql([['fine', 'mine', 'Internal Server Error'], [server.thrown.bug]]);
  });

  it('follows the container: advice, and the renderer', async () => {
    const server = await start();
    @ControllerAdvice()
    class Advice {
      @ExceptionHandler(Domain) @ResponseStatus(422) domain(error: Domain) {
        return error.message;
      }
    }
    expect((await server.send('/domain')).status).to.equal(500);
    bindController(server.container, Advice);
    expect(await server.send('/domain')).to.include({ status: 422, text: 'domain' });
    server.container.rebind(ProblemRenderer).toConstantValue({
      render: ({ status }, ctx) => void Object.assign(ctx, { status, body: 'no' }),
    });
    expect(await server.send('/request')).to.include({ status: 409, text: 'no' });
  });

  it('answers what throwClientErrors has handlers throw', async () => {
    expect((await (await start({ throwClientErrors: true })).send('/ours')).faults).to.eql(['body email taken']);
  });
});

describe('route middleware', () => {
  it('has its RequestError answered as a problem', async () => {
    class Guarded {
      @GetMapping() @UseMiddleware(() => Promise.reject(taken())) show() {}
    }
    expect((await (await serve(Guarded)).send('/')).faults).to.eql(['body email taken']);
  });
});
