import { expect } from 'chai';
import {
  bindInterceptor,
  bindReturnValueHandler,
  ControllerAdvice,
  ExceptionHandler,
  GetMapping,
  KoaHandlerAdapter,
} from 'koa-argument-resolvers';
import { containerOf } from '../support/http.js';

describe('explain()', () => {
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
