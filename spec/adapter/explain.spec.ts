import { expect } from 'chai';
import {
  bindInterceptor,
  bindResolver,
  bindReturnValueHandler,
  ControllerAdvice,
  ExceptionHandler,
  GetMapping,
  Int,
  KoaHandlerAdapter,
  RequestHeader,
  RequestParam,
} from 'koa-argument-resolvers';
import { ChannelController, ChannelResolver } from '../../examples/channel/channel.js';
import { containerOf } from '../support/http.js';

describe('explain()', () => {
  it('shows each parameter with its resolver, and a custom resolver that is shadowed', () => {
    class Late {
      supportsParameter = (parameter) => parameter.hasDecorator(RequestHeader);
      resolveArgument() {}
    }
    class Orders {
      @GetMapping('/orders') list(@RequestHeader('x') key: string, @RequestParam({ type: [Int] }) ids: number[]) {
        return [key, ids];
      }
    }
    const container = containerOf([Orders, ChannelController], {
      bind: (it) => (bindResolver(it, ChannelResolver), bindResolver(it, Late)),
    });
    const lines = container.get(KoaHandlerAdapter).explain().split('\n');
    expect(lines.slice(0, 4)).to.eql([
      'Route        Handler                 Parameter  Type     Resolver',
      'GET /orders  Orders.list             key        String   RequestHeaderResolver (shadows Late)',
      '                                     ids        [Int]    RequestParamResolver',
      'GET /test    ChannelController.test  channel    unknown  ChannelResolver',
    ]);
    expect(lines.slice(-4, -2)).to.eql([
      '2450      ChannelResolver               1           custom',
      '2450      Late                          0           SHADOWED by RequestHeaderResolver',
    ]);
  });

  it('shows what stands around each route, and each kind of service in order', () => {
    class Guard {
      supportsHandler = (handler) => handler.methodName === 'purge';
      intercept = (_handler, _request, next) => next();
    }
    class Pdf {
      supportsReturnValue = () => false;
      handleReturnValue() {}
    }
    @ControllerAdvice()
    class Advice {
      @ExceptionHandler(RangeError, TypeError) bad() {}
    }
    class Orders {
      @GetMapping('/list') list() {}
      @GetMapping('/purge') purge() {}
      @ExceptionHandler(URIError) unreadable() {}
    }
    const container = containerOf([Orders, Advice]);
    bindInterceptor(container, Guard, { priority: 5 });
    bindReturnValueHandler(container, Pdf);
    const text = container.get(KoaHandlerAdapter).explain().replace(/ +/g, ' ');
    expect(text)
      .to.include('GET /list URIError Orders.unreadable\nGET /purge interceptor Guard\n URIError Orders.unreadable')
      .and.include('Orders.unreadable\n(every route) RangeError, TypeError Advice.bad\n\n')
      .and.include('Priority Interceptor Note\n5 Guard custom')
      .and.include('Priority Return value handler Note\n2450 Pdf custom')
      .and.include('Priority Controller advice Note\n2450 Advice custom');
  });
});
