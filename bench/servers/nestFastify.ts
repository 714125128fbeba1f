import 'reflect-metadata';
import cookie from '@fastify/cookie';
import {
  BadRequestException,
  Body,
  Controller,
  createParamDecorator,
  DefaultValuePipe,
  Get,
  HttpCode,
  Module,
  Param,
  ParseArrayPipe,
  ParseBoolPipe,
  ParseIntPipe,
  type PipeTransform,
  Post,
  Query,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { ZodType } from 'zod';
import { users } from './data.js';
import {
  coercingFilterSchema,
  endpoint,
  type Endpoints,
  type Filter,
  type Order,
  orderSchema,
  report,
  resources,
  summary,
} from './shared.js';

// Nest's own @Headers() takes no pipe, so a required header is a decorator of one's own, as a cookie is.
const requiredIn = (source: 'headers' | 'cookies') =>
  createParamDecorator((name: string, context) => {
    const value = context.switchToHttp().getRequest()[source][name];
    if (!value) throw new BadRequestException(`${name} is required`);
    return value;
  });
const [Header, Cookie] = [requiredIn('headers'), requiredIn('cookies')];

const pipeOf = (schema: ZodType): PipeTransform => ({
  transform(input) {
    const result = schema.safeParse(input);
    if (!result.success) throw new BadRequestException(result.error.issues);
    return result.data;
  },
});

@Controller('api')
class Channel {
  @Get('channel')
  show(@Header('x-chnl') channel: string) {
    return channel;
  }
}

@Controller('api')
class NewOrders {
  @Post('orders')
  @HttpCode(200)
  create(@Body(pipeOf(orderSchema)) order: Order) {
    return summary(order);
  }
}

@Controller('api')
class Articles {
  @Get('articles')
  search(@Query(pipeOf(coercingFilterSchema)) filter: Filter) {
    return filter;
  }

  @Post('articles')
  @HttpCode(200)
  searchForm(@Body(pipeOf(coercingFilterSchema)) filter: Filter) {
    return filter;
  }
}

@Controller('api')
class Users {
  @Get('users')
  list() {
    return users;
  }
}

function ordersOf(resource: string) {
  @Controller(`api/${resource}`)
  class Orders {
    @Get(':id/orders')
    list(
      @Param('id', ParseIntPipe) id: number,
      @Query('page', ParseIntPipe) page: number,
      @Query('size', new DefaultValuePipe(20), ParseIntPipe) size: number,
      @Query('open', ParseBoolPipe) open: boolean,
      @Query('tag', new ParseArrayPipe()) tags: string[],
      @Header('x-chnl') channel: string,
      @Cookie('theme') theme: string,
    ) {
      return { id, page, size, open, tags, channel, theme };
    }
  }
  return Orders;
}

const controllers: Partial<Endpoints<(new () => object)[]>> = {
  channel: [Channel],
  orders: resources.map(ordersOf),
  newOrder: [NewOrders],
  search: [Articles],
  searchForm: [Articles],
  users: [Users],
};

@Module({ controllers: controllers[endpoint] })
class AppModule {}

const app = await NestFactory.create<NestFastifyApplication>(AppModule, new FastifyAdapter(), { logger: false });
if (endpoint === 'orders') await app.register(cookie as never);
await app.listen(0, '127.0.0.1');
report(app.getHttpServer());
