import { randomBytes } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { Eta } from 'eta';
import { Container } from 'inversify';
import Koa from 'koa';
import {
  bindInterceptor,
  bindResolver,
  KoaHandlerAdapter,
  MessageConverter,
  RequestBodyAdvice,
  ViewRenderer,
  webModule,
} from 'koa-argument-resolvers';
import { serveOpenApi } from 'koa-argument-resolvers/openapi';
import { sessions } from 'koa-argument-resolvers/session';
import { ChannelController, ChannelResolver } from '../channel/channel.js';
import { PaymentsController } from './api-controller.js';
import { CheckoutController } from './checkout-controller.js';
import { CsvMessageConverter } from './csv-converter.js';
import { DeskErrors } from './desk-errors.js';
import { EnvelopeAdvice } from './envelope-advice.js';
import { PaymentPageController } from './page-controller.js';
import { Payments } from './payments.js';
import { Receipts } from './receipts.js';
import { RoleGuard, Staff } from './roles.js';

// The templates stay with the sources, and this file runs from build/.
const VIEWS = new URL('examples/payment-desk/views', import.meta.resolve('koa-argument-resolvers/package.json'));

export function paymentDesk() {
  const container = new Container();
  container.load(
    webModule({
      controllers: [ChannelController, PaymentsController, CheckoutController, PaymentPageController, DeskErrors],
      properties: { 'payments.latest': 20 },
    }),
  );
  bindResolver(container, ChannelResolver);
  bindInterceptor(container, RoleGuard);
  const tokens = { cashier: randomBytes(12).toString('hex'), manager: randomBytes(12).toString('hex') };
  container.bind(Staff).toConstantValue(new Staff(tokens));
  container.bind(Payments).toSelf();
  container.bind(Receipts).toSelf();
  container.bind(MessageConverter).to(CsvMessageConverter);
  container.bind(RequestBodyAdvice).to(EnvelopeAdvice);

  const eta = new Eta({ views: fileURLToPath(VIEWS), cache: true });
  const money = (cents: number, currency: string) =>
    new Intl.NumberFormat('en', { style: 'currency', currency }).format(cents / 100);
  container.bind(ViewRenderer).toConstantValue({ render: (view, model) => eta.render(view, { ...model, money }) });

  // With no secret given, sessions end with the process.
  const app = new Koa({ keys: [process.env.SESSION_SECRET ?? randomBytes(32).toString('hex')] });
  const adapter = container.get(KoaHandlerAdapter);
  const include = (path: string) => path.startsWith('/api/') || path === '/test';
  app.use(adapter.problems());
  app.use(sessions(app));
  app.use(serveOpenApi(adapter, { info: { title: 'Payment desk', version: '1.0.0' }, include }));
  app.use(adapter.routes());
  return { app, container, tokens };
}
