import { expect } from 'chai';
import { Container } from 'inversify';
import {
  bindController,
  bindPerRequest,
  DeclarationError,
  ExceptionHandler,
  GetMapping,
  type WebRequest,
} from 'koa-argument-resolvers';
import { mountError } from '../support/http.js';

describe("a newcomer's slip is told with its cure:", () => {
  it('advice that is not marked', () => {
    class Errors {
      @ExceptionHandler(RangeError) range() {}
    }
    expect(mountError(Errors).message).to.include('Put @ControllerAdvice() on the class');
  });

  it("a service as a handler's parameter", () => {
    class Log {}
    const bind = (container) => bindPerRequest(container, Log);
    class Orders {
      @GetMapping() list(_log: Log) {}
    }
    expect(mountError(Orders, { bind }).message).to.include('A service is injected in the constructor');
  });

  it('constructor parameters on a class with no decorator', () => {
    class Log {
      constructor(readonly request: WebRequest) {}
    }
    for (const bind of [bindPerRequest, bindController]) {
      expect(() => bind(new Container(), Log)).to.throw(DeclarationError, /^Log: .*Put @injectable\(\) on the class/);
    }
  });
});
