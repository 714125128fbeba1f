import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { expect } from 'chai';
import {
  bindInterceptor,
  bindReturnValueHandler,
  ExceptionHandler,
  Field,
  FileResource,
  GetMapping,
  HandlerInterceptor,
  Int,
  Redirect,
  ResponseEntity,
  ResponseStatus,
  ResponseStatusError,
  RestController,
} from 'koa-argument-resolvers';
import { mountError, scratchFolder, serve } from '../../support/http.js';
import { answerOf, declaring } from './support.js';

class User {
  @Field({ type: Int, required: true }) id!: number;
}

class Reason {
  @Field({ required: true }) reason!: string;
}

const row = { id: 1, reason: 'why', passwordHash: 'SECRET' };
const [USER, REASON] = ['{"id":1}', '{"reason":"why"}'];
const FAILED = 'Internal Server Error';
const NONE = { description: 'None' };
const at = (status: number, body?: unknown) => () => new ResponseEntity(status, body);

describe('the status of a declared response', () => {
  const rows: [string, object, (ctx) => unknown, number, string, string?][] = [
    ["an entity's", { 200: User, 404: Reason }, at(404, row), 404, REASON],
    ["the context's", { 200: User, 202: { type: Reason } }, (ctx) => ((ctx.status = 202), row), 202, REASON],
    ['in a range', { 200: User, '4XX': Reason, default: User }, at(409, row), 409, REASON],
    ['left to the default', { 200: User, default: Reason }, at(503, row), 503, REASON],
    ['the only success', { 201: User, 404: Reason }, async () => row, 201, USER],
    ['the lowest success', { 201: Reason, 200: User }, () => row, 200, USER],
    ['200 for a range', { '2XX': User }, () => row, 200, USER],
    ['the success with no body', { 200: User, 202: NONE }, () => undefined, 202, ''],
    ['204 where that is declared', { 200: User, 202: NONE, 204: NONE }, () => null, 204, ''],
    ['an undeclared one with no body', { 200: User }, at(204), 204, ''],
    ['an error with no body', { 200: User, 404: Reason }, at(404), 404, ''],
    ['an undeclared error with text', { 200: User }, at(409, 'Taken'), 409, 'Taken'],
    ["a redirect's", { 201: User }, () => new Redirect('/', 303), 303, ''],
    ['200 for bytes', { 200: User }, () => Readable.from(['bytes']), 200, 'bytes'],
    ['200 for declared bytes', { 200: Buffer }, () => Buffer.from('bytes'), 200, 'bytes'],
    ['200 where no success has a type', { 404: Reason, default: Reason }, () => ({ a: 1 }), 200, '{"a":1}'],
    ['200 for a body set on the context', { 200: User }, (ctx) => void (ctx.body = row), 200, USER],
    ['500 for a misfit set on the context', { 200: [User] }, (ctx) => void (ctx.body = row), 500, FAILED, 'a list'],
    ['500 for no body', { 200: User }, () => undefined, 500, FAILED, 'the body is missing'],
    ['500 for an empty entity', { 200: User }, at(200), 500, FAILED, 'the body is missing'],
    ['500 for data in place of bytes', { 200: Buffer }, () => row, 500, FAILED, 'must be bytes'],
    ['500 for an undeclared success', { 200: User, default: User }, at(201, row), 500, FAILED, 'no type is declared'],
    ['500 for a success with no type', { 200: User, 202: NONE }, at(202, row), 500, FAILED, 'no type is declared'],
    ['an undeclared error, less its data', { 200: User }, at(409, row), 409, '', 'The 409 response of Subject.get'],
    ['an error with no type, less its data', { 200: User, 404: NONE }, at(404, row), 404, '', 'sent without'],
  ];
  for (const [name, responses, answer, status, text, logged] of rows) {
    it(`is ${name}`, async () => {
      const got = await answerOf({ responses }, answer);
      expect([got.status, got.text]).to.deep.equal([status, text]);
      expect(got.errors).to.have.length(logged ? 1 : 0);
      if (logged) expect(got.errors[0]).to.contain(logged);
    });
  }

  it('is 200 for an empty file, and for a HEAD with no body', async () => {
    const path = join(scratchFolder(), 'empty');
    writeFileSync(path, '');
    expect((await answerOf({ responses: { 200: Buffer } }, () => new FileResource(path))).status).to.equal(200);
    const client = await serve(declaring({ responses: { 200: User } }, at(200)));
    expect((await client.send('/', { method: 'HEAD' })).status).to.equal(200);
  });

  it('is no success for middleware that catches the fault', async () => {
    const before = (app) => app.use((ctx, next) => next().catch(() => (ctx.body = { found: ctx.body ?? null })));
    const { status, json } = await answerOf({ responses: { 200: [User] } }, (ctx) => void (ctx.body = row), { before });
    expect([status, json]).to.deep.equal([500, { found: null }]);
  });
});

describe("a controller's responses", () => {
  @RestController('/', { responses: { 404: Reason, 409: User } })
  class Users {
    @GetMapping('/inherited', { responses: { 200: User } })
    inherited() {
      return ResponseEntity.notFound(row);
    }

    @GetMapping('/replaced', { responses: { 409: Reason } })
    replaced() {
      return new ResponseEntity(409, row);
    }

    @GetMapping('/annotated', { responses: { 200: User, 201: Reason } })
    @ResponseStatus(201)
    annotated() {
      return row;
    }

    @GetMapping('/described', { returns: User })
    described() {
      return row;
    }

    @GetMapping('/problem', { responses: { 200: User } })
    problem(): User {
      throw new ResponseStatusError(404, 'No user 7');
    }

    @GetMapping('/declared-error', { responses: { 200: User } })
    declaredError(): User {
      throw new RangeError();
    }

    @GetMapping('/other-error', { responses: { 200: User } })
    otherError(): User {
      throw new TypeError();
    }

    @GetMapping('/own-error')
    ownError() {
      throw new SyntaxError();
    }

    @ExceptionHandler(SyntaxError, { responses: { 409: Reason } })
    onSyntax() {
      return row;
    }

    @ExceptionHandler(RangeError)
    @ResponseStatus(404)
    onRange() {
      return row;
    }

    @ExceptionHandler(TypeError)
    @ResponseStatus(422)
    onType() {
      return { message: 'own' };
    }
  }

  const rows: [string, string, number, object][] = [
    ['are defaults', '/inherited', 404, { reason: 'why' }],
    ["give way to a method's", '/replaced', 409, { reason: 'why' }],
    ['follow @ResponseStatus', '/annotated', 201, { reason: 'why' }],
    ['leave `returns` a description', '/described', 200, row],
    ["hold for an exception handler's value", '/declared-error', 404, { reason: 'why' }],
    ["give way to an exception handler's own", '/own-error', 409, { reason: 'why' }],
    ['leave an exception handler a status that they lack', '/other-error', 422, { message: 'own' }],
  ];
  for (const [name, path, status, json] of rows) {
    it(name, async () => {
      const answer = await (await serve(Users)).send(path);
      expect([answer.status, answer.json]).to.deep.equal([status, json]);
    });
  }

  it('leave a problem as it is', async () => {
    expect((await (await serve(Users)).send('/problem')).json).to.include({ status: 404, detail: 'No user 7' });
  });
});

describe('a declared response and plugins', () => {
  const options = { responses: { 200: User, 401: Reason } };
  const rows: [string, HandlerInterceptor['intercept'], number, string][] = [
    ['in place of the handler', () => row, 200, USER],
    ['made of the result', async (_handler, _request, next) => ({ ...((await next()) as object), id: 1 }), 200, USER],
    ['for a declared error', at(401, row), 401, REASON],
    ['for another error', at(429, { wait: 1 }), 429, '{"wait":1}'],
    ['for another success', at(203, row), 500, FAILED],
  ];
  for (const [name, intercept, status, text] of rows) {
    it(`answers an interceptor's value ${name}`, async () => {
      class Around {
        supportsHandler = () => true;
        intercept = intercept;
      }
      const got = await answerOf(options, () => row, { bind: (container) => bindInterceptor(container, Around) });
      expect([got.status, got.text]).to.deep.equal([status, text]);
    });
  }

  it('can be wrapped by an interceptor, once it is written', async () => {
    class Envelope implements HandlerInterceptor {
      supportsHandler = () => true;
      async intercept(_handler, { ctx }, next) {
        await next();
        ctx.body = { data: ctx.body };
      }
    }
    const { text } = await answerOf(options, () => row, { bind: (container) => bindInterceptor(container, Envelope) });
    expect(text).to.equal(`{"data":${USER}}`);
  });

  it('holds for the data that a return value handler sets', async () => {
    class Unwrapping {
      supportsReturnValue = (value) => 'wrapped' in value;
      handleReturnValue = ({ wrapped }, { ctx }) => void (ctx.body = wrapped);
    }
    const bind = (container) => bindReturnValueHandler(container, Unwrapping);
    expect((await answerOf(options, () => ({ wrapped: row }), { bind })).text).to.equal(USER);
  });

  it("is an object that middleware can change and wrap, apart from the handler's own", async () => {
    const before = (app) =>
      app.use(async (ctx, next) => {
        await next();
        ctx.body.id++;
        ctx.body = { data: ctx.body };
      });
    const value = { id: 1 };
    expect((await answerOf(options, () => value, { before })).json).to.deep.equal({ data: { id: 2 } });
    expect(value.id).to.equal(1);
  });
});

describe('faults in `responses`', () => {
  const rows: [object, string][] = [
    [{ ok: User }, "the key 'ok'"],
    [{ '2xx': User }, "the key '2xx'"],
    [{ 200: undefined }, '() => Type'],
    [{ 200: 'OK' }, 'has "OK" for a type'],
    [{ 200: { type: User, descripton: 'x' } }, "no option 'descripton'"],
    [{ 200: { type: User, headers: { ETag: { typ: String } } } }, "header ETag has no option 'typ'"],
    [{ 204: User }, 'cannot have a body'],
    [{ 200: class Bare {} }, 'no converter for Bare'],
    [{ default: User }, 'Declare the success too'],
  ];
  for (const [responses, message] of rows) {
    it(`stop the mount: ${message}`, () => {
      expect(mountError(declaring({ responses })).message)
        .to.contain('Subject.get')
        .and.contain(message);
    });
  }

  it('include a type in place of the statuses', () => {
    expect(() => declaring({ responses: User as never })).to.throw('by status');
  });

  it('include a @ResponseStatus that is not declared', () => {
    const controller = declaring({ responses: { 200: User } });
    ResponseStatus(201)(controller.prototype, 'get', {});
    expect(mountError(controller).message).to.contain('@ResponseStatus is 201');
  });

  it('do not include an enum whose members are named as options are', async () => {
    const Sort = { type: 'type', description: 'description' };
    expect((await answerOf({ responses: { 200: Sort } }, () => 'type')).text).to.equal('type');
    expect((await answerOf({ responses: { 200: Sort } }, () => 'name')).status).to.equal(500);
  });
});
