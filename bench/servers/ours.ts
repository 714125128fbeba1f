import { Container } from 'inversify';
import Koa from 'koa';
import {
  CookieValue,
  GetMapping,
  Int,
  KoaHandlerAdapter,
  PathVariable,
  PostMapping,
  RequestBody,
  RequestHeader,
  RequestParam,
  RestController,
  webModule,
} from '../../dist/index.js';
import { type Order, orderSchema, report, resources, scenario, summary } from './shared.js';

@RestController('/api')
class Channel {
  @GetMapping('/channel')
  show(@RequestHeader('x-chnl') channel: string) {
    return channel;
  }
}

@RestController('/api')
class NewOrders {
  @PostMapping('/orders')
  create(@RequestBody({ type: orderSchema }) order: Order) {
    return summary(order);
  }
}

function ordersOf(resource: string) {
  @RestController(`/api/${resource}`)
  class Orders {
    @GetMapping('/{id}/orders')
    list(
      @PathVariable('id', { type: Int }) id: number,
      @RequestParam('page', { type: Int }) page: number,
      @RequestParam('size', { type: Int, defaultValue: 20 }) size: number,
      @RequestParam('open') open: boolean,
      @RequestParam('tag', { type: [String] }) tags: string[],
      @RequestHeader('x-chnl') channel: string,
      @CookieValue('theme') theme: string,
    ) {
      return { id, page, size, open, tags, channel, theme };
    }
  }
  return Orders;
}

const container = new Container();
container.load(
  webModule({
    controllers: scenario === 'header' ? [Channel] : scenario === 'body' ? [NewOrders] : resources.map(ordersOf),
  }),
);
report(new Koa().use(container.get(KoaHandlerAdapter).routes()).listen(0, '127.0.0.1'));
