import Router from '@koa/router';
import { Container } from 'inversify';
import Koa from 'koa';
import { Int, KoaHandlerAdapter, PathVariable, RequestParam, webModule } from 'koa-argument-resolvers';
import { koaBody } from 'koa-body';
import { listen } from '../listen.js';

// The application as it was: its own body parser, router and routes.
const app = new Koa();
const router = new Router({ prefix: '/api' });
router.post('/echo', (ctx) => {
  ctx.body = { received: ctx.request.body };
});

// One new route. The class needs no mapping, since the router does the routing.
class Orders {
  list(
    @PathVariable('id', { type: Int }) id: number,
    @RequestParam('size', { type: Int, defaultValue: 20 }) size: number,
  ) {
    return { id, size };
  }
}

const container = new Container();
container.load(webModule());
router.get('/users/:id/orders', container.get(KoaHandlerAdapter).handler(Orders, 'list'));

app.use(koaBody()).use(router.routes());

listen(app, (url) => [`curl '${url}/api/users/7/orders?size=5'`, `curl -d a=1 ${url}/api/echo`]);
