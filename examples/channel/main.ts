import { Container } from 'inversify';
import Koa from 'koa';
import { bindResolver, KoaHandlerAdapter, webModule } from 'koa-argument-resolvers';
import { listen } from '../listen.js';
import { ChannelController, ChannelResolver } from './channel.js';

const container = new Container();
container.load(webModule({ controllers: [ChannelController] }));
bindResolver(container, ChannelResolver);

const app = new Koa();
app.use(container.get(KoaHandlerAdapter).routes());

listen(app, (url) => [`curl -H 'x-chnl: google' ${url}/test`]);
