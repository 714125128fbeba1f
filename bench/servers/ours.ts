import { Container } from 'inversify';
import Koa from 'koa';
import {
  CookieValue,
  Field,
  GetMapping,
  Int,
  KoaHandlerAdapter,
  ModelAttribute,
  MultipartFile,
  PathVariable,
  PostMapping,
  RequestBody,
  RequestHeader,
  RequestParam,
  RestController,
  Valid,
  webModule,
} from '../../dist/index.js';
import { users } from './data.js';
import {
  endpoint,
  type Endpoints,
  type Filter,
  filterSchema,
  type Order,
  orderSchema,
  report,
  resources,
  scenario,
  summary,
} from './shared.js';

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

class Address {
  @Field() street!: string;
  @Field() city!: string;
  @Field() zip!: string;
}

class Line {
  @Field() sku!: string;
  @Field() title!: string;
  @Field({ type: Int }) qty!: number;
  @Field() price!: number;
}

class OrderModel {
  @Field() reference!: string;
  @Field({ type: ['EUR', 'GBP', 'USD'] }) currency!: Order['currency'];
  @Field() express!: boolean;
  @Field() address!: Address;
  @Field({ type: [Line] }) lines!: Line[];
}

@RestController('/api')
class NewOrderModels {
  @PostMapping('/orders')
  create(@RequestBody() @Valid(orderSchema) order: OrderModel) {
    return summary(order);
  }
}

@RestController('/api')
class Articles {
  @GetMapping('/articles')
  search(@ModelAttribute({ type: filterSchema }) filter: Filter) {
    return filter;
  }

  @PostMapping('/articles')
  searchForm(@ModelAttribute({ type: filterSchema }) filter: Filter) {
    return filter;
  }
}

@RestController('/api')
class Users {
  @GetMapping('/users')
  list() {
    return users;
  }
}

class User {
  @Field({ type: Int }) id!: number;
  @Field() name!: string;
  @Field() email!: string;
  @Field() active!: boolean;
  @Field() address!: Address;
  @Field({ type: [String] }) roles!: string[];
}

@RestController('/api')
class DeclaredUsers {
  @GetMapping('/users', { responses: { 200: [User] } })
  list() {
    return users;
  }
}

@RestController('/api')
class Files {
  @PostMapping('/files')
  upload(@RequestParam('file') file: MultipartFile) {
    return { name: file.originalFilename, size: file.size };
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

const controllers: Endpoints<(new () => object)[]> = {
  channel: [Channel],
  orders: resources.map(ordersOf),
  newOrder: [scenario === 'model' ? NewOrderModels : NewOrders],
  search: [Articles],
  searchForm: [Articles],
  users: [scenario === 'enforced' ? DeclaredUsers : Users],
  upload: [Files],
};
const container = new Container();
container.load(webModule({ controllers: controllers[endpoint] }));
report(new Koa().use(container.get(KoaHandlerAdapter).routes()).listen(0, '127.0.0.1'));
