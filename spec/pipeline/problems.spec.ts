import { expect } from 'chai';
import {
  CookieValue,
  GetMapping,
  Int,
  PathVariable,
  RequestError,
  RequestHeader,
  RequestParam,
  Valid,
} from 'koa-argument-resolvers';
import * as v from 'valibot';
import { serve } from '../support/http.js';

describe('problems', () => {
  class Many {
    @GetMapping('/{id}')
    get(
      @PathVariable({ type: Int }) id: number,
      @RequestParam({ type: [Int] }) ids: number[],
      @RequestParam() q: string,
      @RequestHeader('x-key') @Valid(v.pipe(v.string(), v.email())) key: string,
      @CookieValue({ type: Int }) pin: number,
    ) {
      return [id, ids, q, key, pin];
    }
  }
  const secrets = { headers: { 'x-key': 'SECRET', cookie: 'pin=SECRET' } };

  it('lists every bad argument, and echoes no header or cookie', async () => {
    const answer = await (await serve(Many)).send('/%3Cb%3E?ids=1,x', secrets);
    const integer = 'an integer within ±9007199254740991';
    expect(answer.headers).to.include({
      'content-type': 'application/problem+json',
      'x-content-type-options': 'nosniff',
    });
    expect(answer.json).to.eql({
      type: 'about:blank',
      title: 'Bad Request',
      status: 400,
      detail: `Path 'id' must be ${integer}. Parameter 'ids[1]' must be ${integer}. Parameter 'q' is required. Header 'x-key': Does not pass validation. Cookie 'pin' must be ${integer}.`,
      errors: [
        { source: 'path', name: 'id', code: 'invalid', expected: integer, message: `must be ${integer}`, value: '<b>' },
        {
          source: 'parameter',
          name: 'ids[1]',
          code: 'invalid',
          expected: integer,
          message: `must be ${integer}`,
          value: 'x',
        },
        { source: 'parameter', name: 'q', code: 'missing', expected: 'text', message: 'is required' },
        {
          source: 'header',
          name: 'x-key',
          code: 'constraint',
          expected: 'a value that passes validation',
          message: 'Does not pass validation',
        },
        { source: 'cookie', name: 'pin', code: 'invalid', expected: integer, message: `must be ${integer}` },
      ],
    });
  });

  it('lists an unreadable query once', async () => {
    const answer = await (await serve(Many)).send('/1?q=%E9', { headers: { 'x-key': 'a@b.test', cookie: 'pin=1' } });
    expect(answer.faults).to.eql(['parameter q undecodable']);
  });

  it("throws to Koa's error middleware on request, and leaves a handler's own errors untouched", async () => {
    const own = new Error('own');
    const caught: unknown[] = [];
    class Throwing {
      @GetMapping() async get(@RequestParam() _n: number) {
        throw own;
      }
    }
    const before = (app) => app.use((ctx, next) => next().catch((error) => ((ctx.status = 418), caught.push(error))));
    const server = await serve(Throwing, { throwClientErrors: true, before });
    await server.send('/');
    await server.send('/?_n=1');
    expect(caught[0]).to.be.instanceOf(RequestError).and.include({ status: 400, expose: true });
    expect(caught[1]).to.equal(own);
  });
});
