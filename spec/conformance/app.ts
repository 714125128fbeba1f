import { randomBytes } from 'node:crypto';
import Router from '@koa/router';
import { Container } from 'inversify';
import Koa from 'koa';
import {
  bindResolver,
  KoaHandlerAdapter,
  matrixVariables,
  webModule,
  type WebModuleOptions,
} from 'koa-argument-resolvers';
import { openApiDocument } from 'koa-argument-resolvers/openapi';
import { sessions, type SessionStore } from 'koa-argument-resolvers/session';
import { ChannelResolver } from '../../examples/channel/channel.js';
import * as bodies from './bodies.js';
import * as namedValues from './named-values.js';
import * as web from './web.js';

export interface ConformanceOptions extends WebModuleOptions {
  via?: 'routes' | 'mount';
  store?: SessionStore;
  secret?: string;
}

export function conformanceContainer(options: WebModuleOptions = {}) {
  const container = new Container();
  container.load(
    webModule({
      controllers: Object.values({ ...namedValues, ...bodies, ...web }),
      environment: false,
      properties: {
        'app.name': 'shop',
        'app.port': 8080,
        'app.param-name': 'limit',
        'app.url': 'http://${app.name}:${app.port}',
        'app.key': 'name',
        'app.empty': '',
        'app.loop': '${app.loop}',
      },
      ...options,
    }),
  );
  container.bind('settings').toConstantValue({
    pageSize: 25,
    region: 'eu',
    regions: ['eu', 'us', 'ap'],
    limits: { free: 10 },
    owner: null,
    greet: (name: string) => `hello ${name}`,
  });
  bindResolver(container, ChannelResolver);
  return container;
}

export function conformanceApp({ via = 'routes', store, secret, ...options }: ConformanceOptions = {}) {
  const adapter = conformanceContainer(options).get(KoaHandlerAdapter);
  const app = new Koa({ keys: [secret ?? randomBytes(32).toString('hex')] });
  app.use(matrixVariables());
  app.use(sessions(app, { store }));
  app.use((ctx, next) => {
    ctx.state.tenant = 'acme';
    return next();
  });
  app.use(via === 'routes' ? adapter.routes() : adapter.mount(new Router()).routes());
  const documents = new Router().get('/openapi.json', (ctx) => {
    ctx.body = openApiDocument(adapter, { info: { title: 'Conformance', version: '1' } });
  });
  return app.use(documents.routes());
}
