import { expect } from 'chai';
import {
  ControllerAdvice,
  ExceptionHandler,
  GetMapping,
  Int,
  ProblemRenderer,
  RequestError,
  RequestParam,
  ResponseEntity,
  ResponseStatus,
  ResponseStatusError,
} from 'koa-argument-resolvers';
import { Failure, serveDescribed, statusesOf, Thing } from './support.js';

describe('Error responses in the document', () => {
  it('include those of the exception handlers that can be reached', async () => {
    class Gone extends Error {}
    class Locked extends Error {}
    class Late extends Error {}
    @ResponseStatus(402)
    class Unpaid extends Error {}
    @ControllerAdvice()
    class Advice {
      @ExceptionHandler(Gone) @ResponseStatus(418) shadowed() {}
      @ExceptionHandler(Unpaid) unpaid(): string {
        return 'Pay first';
      }
    }
    class Thrower {
      @GetMapping('/a', { returns: Thing }) get(@RequestParam('n', { type: Int }) n: number) {
        throw new [Gone, Locked, Unpaid, Late][n]();
      }
      @ExceptionHandler(Late) late() {
        throw new ResponseStatusError(408);
      }
      @ExceptionHandler(Gone) @ResponseStatus(410) gone() {}
      @ExceptionHandler(Locked, { responses: { 423: { type: Failure, description: 'In use.' } } })
      @ResponseStatus(423)
      locked() {
        return { reason: 'locked' };
      }
    }
    const { document, call } = await serveDescribed([Thrower, Advice]);
    expect(statusesOf(document)).to.eql(['200,400,402,410,423,default']);
    expect(document.paths['/a'].get.responses[423].description).to.equal('In use.');
    for (const [n, status] of [410, 423, 402, 408].entries()) expect((await call(`/a?n=${n}`)).status).to.equal(status);
  });

  it("hold a range's type under each status that is listed, and an error's body whatever the route produces", async () => {
    class Locked extends Error {}
    class Ranges {
      @GetMapping('/a', { produces: 'text/event-stream', responses: { 200: Thing, '4XX': Failure } })
      get(@RequestParam('n', { type: Int }) n: number): any {
        if (n === 0) throw new Locked();
        return new ResponseEntity(400, { reason: 'odd' });
      }
      @ExceptionHandler(Locked) @ResponseStatus(423) locked() {
        return { reason: 'locked' };
      }
    }
    const { document, call } = await serveDescribed(Ranges);
    const { responses } = document.paths['/a'].get;
    expect(responses[400].content).to.have.keys('application/problem+json', 'application/json');
    expect(responses[423].content).to.eql(responses['4XX'].content);
    const answers = await Promise.all(['0', '1', 'x'].map((n) => call(`/a?n=${n}`)));
    expect(answers.map(({ status }) => status)).to.eql([423, 400, 400]);
  });

  class Picky {
    @GetMapping('/a', { responses: { 204: {}, 404: { description: 'None.' } } })
    get(@RequestParam('n', { type: Int }) _n: number) {
      throw new ResponseStatusError(404);
    }
  }

  it("are an exception handler's where it takes the problems", async () => {
    @ControllerAdvice()
    class Advice {
      @ExceptionHandler(RequestError, { responses: { '4XX': Failure } }) refused(error: RequestError) {
        return { reason: error.message };
      }
    }
    const { document, call } = await serveDescribed([Picky, Advice]);
    expect(JSON.stringify(document.paths)).not.to.include('Problem');
    expect(document.paths['/a'].get.responses[404].description).to.equal('None.');
    expect([(await call('/a')).status, (await call('/a?n=1')).status]).to.eql([400, 404]);
  });

  it('are what a rebound ProblemRenderer says, or else anything', async () => {
    class Silent extends ProblemRenderer {
      override render(error, ctx) {
        Object.assign(ctx, { status: error.status, body: { reason: error.message } });
      }
    }
    class Telling extends Silent {
      override describeProblem() {
        return { mediaType: 'application/json', type: Failure };
      }
    }
    for (const [renderer, content] of [
      [Silent, { '*/*': { schema: {} } }],
      [Telling, { 'application/json': { schema: { $ref: '#/components/schemas/Failure' } } }],
    ] as const) {
      const { document, call } = await serveDescribed(Picky, { bind: (it) => it.rebind(ProblemRenderer).to(renderer) });
      expect(document.components.responses.Problem.content).to.eql(content);
      expect([(await call('/a')).status, (await call('/a?n=1')).status]).to.eql([400, 404]);
    }
  });
});
