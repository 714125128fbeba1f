import 'reflect-metadata';
import { unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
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
  QueryParams,
  UploadedFile,
} from 'routing-controllers';
import type { ZodType } from 'zod';
import { users } from './data.js';
import { coercingFilterSchema, endpoint, type Endpoints, orderSchema, report, resources, summary } from './shared.js';

function valid<Value>(schema: ZodType<Value>, input: unknown): Value {
  const result = schema.safeParse(input);
  if (!result.success) throw new BadRequestError(result.error.message);
  return result.data;
}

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
    return summary(valid(orderSchema, body));
  }
}

@JsonController('/api')
class Articles {
  @Get('/articles')
  search(@QueryParams() query: object) {
    return valid(coercingFilterSchema, query);
  }

  @Post('/articles')
  searchForm(@Body() body: object) {
    return valid(coercingFilterSchema, body);
  }
}

@JsonController('/api')
class Users {
  @Get('/users')
  list() {
    return users;
  }
}

@JsonController('/api')
class Files {
  @Post('/files')
  async upload(
    @UploadedFile('file', { required: true, options: { dest: tmpdir() } })
    file: {
      originalname: string;
      size: number;
      path: string;
    },
  ) {
    await unlink(file.path);
    return { name: file.originalname, size: file.size };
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

const controllers: Endpoints<Function[]> = {
  channel: [Channel],
  orders: resources.map(ordersOf),
  newOrder: [NewOrders],
  search: [Articles],
  searchForm: [Articles],
  users: [Users],
  upload: [Files],
};
const app = createKoaServer({ controllers: controllers[endpoint], classTransformer: false, validation: false });
report(app.listen(0, '127.0.0.1'));
