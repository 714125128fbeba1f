import 'reflect-metadata';
import {
  BadRequestError,
  Body,
  Controller,
  CookieParam,
  createKoaServer,
  Get,
  HeaderParam,
  JsonController,
  Param,
  Post,
  QueryParam,
} from 'routing-controllers';
import { orderSchema, report, resources, scenario, summary } from './shared.js';

@Controller('/api')
class Channel {
  @Get('/channel')
  show(@HeaderParam('x-chnl', { required: true }) channel: string) {
    return channel;
  }
}

@JsonController('/api')
class NewOrders {
  @Post('/orders')
  create(@Body() body: object) {
    const order = orderSchema.safeParse(body);
    if (!order.success) throw new BadRequestError(order.error.message);
    return summary(order.data);
  }
}

function ordersOf(resource: string) {
  @JsonController(`/api/${resource}`)
  class Orders {
    @Get('/:id/orders')
    list(
      @Param('id') id: number,
      @QueryParam('page', { required: true }) page: number,
      @QueryParam('size') size: number = 20,
      @QueryParam('open', { required: true }) open: boolean,
      @QueryParam('tag', { required: true, isArray: true, type: String }) tags: string[],
      @HeaderParam('x-chnl', { required: true }) channel: string,
      @CookieParam('theme', { required: true }) theme: string,
    ) {
      if (![id, page, size].every(Number.isSafeInteger))
        throw new BadRequestError('id, page and size must be integers');
      return { id, page, size, open, tags, channel, theme };
    }
  }
  return Orders;
}

const controllers = scenario === 'header' ? [Channel] : scenario === 'body' ? [NewOrders] : resources.map(ordersOf);
report(createKoaServer({ controllers, classTransformer: false, validation: false }).listen(0, '127.0.0.1'));
