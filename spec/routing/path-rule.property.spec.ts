import Router from '@koa/router';
import { expect } from 'chai';
import fc from 'fast-check';
import Koa from 'koa';
import { GetMapping, MatrixVariable, matrixVariables, PathVariable } from 'koa-argument-resolvers';
import mount from 'koa-mount';
import { Client, listen } from '../support/http.js';
import { adapterOf, deny, itWithUseVariables, rest } from './support.js';

/** Each kind of route: ours, the same for a plain router, and a path to it that the guards deny. */
const ROUTES = {
  literal: ['/admin/secret/list', '/admin/secret/list', '/admin/secret/list'],
  variable: ['/admin/{id}', '/admin/:id', '/admin/secret'],
  'inner variable': ['/admin/{id}/list', '/admin/:id/list', '/admin/secret/list'],
  pattern: ['/admin/{id:[a-z]+}', '/admin/:id', '/admin/secret'],
  mixed: ['/admin/{id}.{ext}', '/admin/:id.:ext', '/admin/secret.txt'],
  rest: ['/admin/{*rest}', `/admin/${rest()}`, '/admin/secret/list'],
};

const isSecret = (id: string) => /^secret($|[./])/.test(id);
const denySecret = (id: string, ctx, next) => (isSecret(id) ? deny(ctx) : next());

const GUARDS: Record<string, (app: Koa, router: Router) => unknown> = {
  'koa-mount': (app) => app.use(mount('/admin', deny)),
  'an earlier router': (app) => app.use(new Router().all(`/admin/${rest()}`, deny).routes()),
  'router.use': (_, router) => router.use('/admin', deny),
  'router.use with a variable': (_, router) =>
    router.use('/admin/:key', (ctx, next) => denySecret(ctx.params.key, ctx, next)),
  'router.param': (_, router) => router.param('id', denySecret).param('rest', (...args) => denySecret(...args)),
};

/** How our route gets behind a router's guards. */
const WAYS: Record<string, (router: Router, Controller, plainPath: string) => unknown> = {
  mount: (router, Controller) => adapterOf(Controller).mount(router),
  nested: (router, Controller) => router.use(adapterOf(Controller).routes()),
  handler: (router, Controller, path) => router.get(path, adapterOf([]).handler<any>(Controller, 'get')),
};

function controllerOf(path: string, takesMatrix: boolean) {
  class Guarded {
    get(variables) {
      return variables;
    }
  }
  PathVariable()(Guarded.prototype, 'get', 0);
  if (takesMatrix) (MatrixVariable('x', { required: false }) as any)(Guarded.prototype, 'get', 1);
  Reflect.defineMetadata('design:paramtypes', takesMatrix ? [Map, String] : [Map], Guarded.prototype, 'get');
  GetMapping(path)(Guarded.prototype, 'get', {});
  return Guarded;
}

function lazily<Value>(make: () => Value) {
  let value: Value | undefined;
  return () => (value ??= make());
}

/** So many requests have to be stopped by nothing but the guard, or the spellings would prove nothing. */
const ENOUGH = 5;

const escaped = (character: string) => `%${character.charCodeAt(0).toString(16)}`;
const rarely = <Value>(usual: Value, ...others: Value[]) =>
  fc.oneof({ weight: 5, arbitrary: fc.constant(usual) }, { weight: 1, arbitrary: fc.constantFrom(...others) });

/** Ways to spell each of three segments, and what follows them. */
const spellings = fc.record({
  segments: fc.array(
    fc.record({
      before: rarely('/', '//', '/./', '/x/../', '/;x/', '/.;x/', '/x/..;/', '/%2e/', '%2F', '\\'),
      change: rarely<(text: string) => string>(
        (text) => text,
        (text) => text.toUpperCase(),
        (text) => text.replace(/^./, escaped),
        (text) => text.replace(/.$/, (last) => escaped(last).toUpperCase()),
        (text) => text.replace(/^../, '$&;'),
      ),
      after: fc.oneof(fc.constantFrom('', ';x', ';x=1'), rarely('', ';', ';;', '%3Bx', ';x=%2F', ';x=a.b', '%', '%00')),
    }),
    { minLength: 3, maxLength: 3 },
  ),
  end: rarely('', '/', '//', '/.', '/;x', '?a;b', '#;x'),
  origin: rarely('', 'http://a.test'),
});

/** What the handler was given, if the request, or the one that it is redirected to, gets there. */
async function reach(client: Client, target: string) {
  let answer = await client.send(target);
  if (answer.status === 308) {
    const url = new URL(answer.headers.location!, client.url);
    expect(url.origin).to.equal(client.url);
    answer = await client.send((target = url.pathname + url.search));
  }
  expect(answer.status).to.be.oneOf([200, 400, 403, 404]);
  return { target, variables: answer.status === 200 ? answer.json : undefined };
}

describe('no spelling of a path gets past a guard that would stop it before a plain route', () => {
  for (const hasMiddleware of [false, true]) {
    for (const [name, addGuard] of Object.entries(GUARDS)) {
      const test = name.endsWith('a variable') ? itWithUseVariables : it;
      test(`${name}, ${hasMiddleware ? 'with' : 'without'} matrixVariables()`, async () => {
        // One server for all the apps, since starting a server costs more than the requests to it.
        let current: Koa;
        const server = await listen(new Koa().use((ctx, next) => mount(current)(ctx, next)));
        const appOf = (addRoute: (router: Router) => unknown, guard = addGuard) => {
          const [app, router] = [new Koa(), new Router()];
          if (hasMiddleware) app.use(matrixVariables());
          guard(app, router);
          addRoute(router);
          return app.use(router.routes());
        };
        const through = (app: Koa<any, any>, target: string) => {
          current = app;
          return reach(server, target);
        };
        const cases = Object.entries(ROUTES).flatMap(([kind, [ours, theirs, path]]) => {
          const plain = appOf((router) => router.get(theirs, (ctx) => void (ctx.body = ctx.params)));
          return Object.entries(WAYS).flatMap(([way, add]) =>
            [false, true].map((takesMatrix) => {
              const addRoute = (router: Router) => add(router, controllerOf(ours, takesMatrix), theirs);
              const [guarded, open] = [lazily(() => appOf(addRoute)), lazily(() => appOf(addRoute, () => {}))];
              return { path, plain, guarded, open, [fc.toStringMethod]: () => `${kind} ${way} ${takesMatrix}` };
            }),
          );
        });

        let stopped = 0;
        const property = fc.asyncProperty(fc.constantFrom(...cases), spellings, async (apps, spelling) => {
          const spelled = apps.path
            .split('/')
            .slice(1)
            .map((text, index) => {
              const { before, change, after } = spelling.segments[index];
              return (index === 0 && before[0] !== '/' ? '/' : before) + change(text) + after;
            });
          const sent = spelling.origin + spelled.join('') + spelling.end;
          const { target, variables } = await through(apps.guarded(), sent);
          if (!variables) {
            if (stopped < ENOUGH && (await through(apps.open(), sent)).variables) stopped++;
            return;
          }
          // The plain route is asked for the path that our handler was reached by, as that handler reads it.
          const asRead = target.replace(/^[^?#]*/, (path) =>
            path.replace(/^http|#/.test(target) ? /;[^/\\]*/g : /;[^/]*/g, ''),
          );
          expect(
            (await through(apps.plain, asRead)).variables,
            `${sent} gave ${JSON.stringify(variables)}`,
          ).not.to.equal(undefined);
        });
        await fc.assert(property, { seed: 10, numRuns: Number(process.env.PATH_RUNS ?? 80) });
        expect(stopped, 'requests that only the guard stopped').to.equal(ENOUGH);
      });
    }
  }
});
