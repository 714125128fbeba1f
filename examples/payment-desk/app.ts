import { randomBytes } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { Eta } from 'eta';
import { Container } from 'inversify';
import Koa from 'koa';
import {
  bindResolver,
  KoaHandlerAdapter,
  MessageConverter,
  RequestBodyAdvice,
  ViewRenderer,
  webModule,
} from 'koa-argument-resolvers';
import { sessions } from 'koa-argument-resolvers/session';
import { ChannelController, ChannelResolver } from '../channel/channel.js';
import { PaymentsController } from './api-controller.js';
import { CheckoutController, PaymentPageController } from './checkout-controller.js';
import { CsvMessageConverter } from './csv-converter.js';
import { DocsController } from './docs-controller.js';
import { EnvelopeAdvice } from './envelope-advice.js';
import { Payments } from './payments.js';

// The templates stay with the sources, and this file runs from build/.
const VIEWS = new URL('examples/payment-desk/views', import.meta.resolve('koa-argument-resolvers/package.json'));

export function paymentDesk() {
  const container = new Container();
  container.load(
    webModule({
      controllers: [ChannelController, PaymentsController, CheckoutController, PaymentPageController, DocsController],
      properties: { 'payments.page-size': 20 },
    }),
  );
  bindResolver(container, ChannelResolver);
  container.bind(Payments).toSelf();
  container.bind(MessageConverter).to(CsvMessageConverter);
  container.bind(RequestBodyAdvice).to(EnvelopeAdvice);

  const eta = new Eta({ views: fileURLToPath(VIEWS), cache: true });
  const money = (cents: number, currency: string) =>
    new Intl.NumberFormat('en', { style: 'currency', currency }).format(cents / 100);
  container.bind(ViewRenderer).toConstantValue({ render: (view, model) => eta.render(view, { ...model, money }) });

  // With no secret given, sessions end with the process.
  const app = new Koa({ keys: [process.env.SESSION_SECRET ?? randomBytes(32).toString('hex')] });
  app.use(sessions(app));
  app.use(container.get(KoaHandlerAdapter).routes());
  return { app, container };
}
