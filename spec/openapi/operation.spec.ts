import { expect } from 'chai';
import {
  Field,
  GetMapping,
  Int,
  PathVariable,
  PostMapping,
  RequestBody,
  RequestMapping,
  RequestParam,
  RestController,
} from 'koa-argument-resolvers';
import { documentOf, expectValid, faultsOf, serveDescribed } from './support.js';

describe('An operation in the document', () => {
  it("has its mapping's options, and else its controller's", async () => {
    @RestController('/pets', { tags: ['pet', 'shop'], description: 'Animals.', deprecated: true })
    class PetsController {
      @GetMapping('/old') findPetsByURLOrName() {}
      @GetMapping('/new', { operationId: 'list', summary: 'S', description: 'D', tags: 'own', deprecated: false })
      current() {}
    }
    const externalDocs = { url: 'https://example.com/pets' };
    const document = documentOf(PetsController, {}, { tags: [{ name: 'own' }, { name: 'pet', externalDocs }] });
    await expectValid(document);
    const [{ get: old }, { get: current }] = Object.values<any>(document.paths);
    expect(old).to.deep.include({
      operationId: 'Pets_findPetsByURLOrName',
      summary: 'Find pets by URL or name',
      tags: ['pet', 'shop'],
      deprecated: true,
    });
    expect(old).not.to.have.property('description');
    expect(current).to.deep.include({ operationId: 'list', summary: 'S', description: 'D', tags: ['own'] });
    expect(current).not.to.have.property('deprecated');
    expect(document.tags).to.eql([{ name: 'own' }, { name: 'pet', description: 'Animals.', externalDocs }]);
  });

  it('keeps an id for the mapping that gives it, and has none twice', () => {
    class A {
      @GetMapping('/first') b() {}
      @RequestMapping(['/c', '/d'], { method: ['GET', 'PUT'], operationId: 'A_b' }) c() {}
    }
    const operations = Object.values<any>(documentOf(A).paths).flatMap((item) => Object.values<any>(item));
    const ids = operations.map(({ operationId }) => operationId);
    expect(ids).to.eql(['A_b_get', 'A_b', 'A_b_put', 'A_b_get2', 'A_b_put2']);
  });

  it('describes each handler of paths that differ only in their variables', async () => {
    class ById {
      @Field({ type: Int, required: true }) id!: number;
    }
    class BySlug {
      @Field({ required: true }) slug!: string;
    }
    class X {
      @GetMapping('/x/{id:\\d+}', { returns: ById }) byId(@PathVariable('id', { type: Int }) id: number) {
        return { id };
      }
      @GetMapping('/x/{slug}', { returns: BySlug })
      bySlug(@PathVariable('slug') slug: string, @RequestParam('lang') _lang: string) {
        return { slug };
      }
    }
    const { document, call } = await serveDescribed(X);
    const { parameters, description } = document.paths['/x/{id}'].get;
    expect(parameters).to.eql([
      { name: 'id', in: 'path', required: true, schema: { anyOf: [{ type: 'integer' }, { type: 'string' }] } },
      { name: 'lang', in: 'query', required: false, schema: { type: 'string' } },
    ]);
    expect(description).to.include('- By id (`X_byId`)\n- By slug (`X_bySlug`)');
    expect((await call('/x/7', {}, '/x/{id}')).json).to.eql({ id: 7 });
    expect((await call('/x/a?lang=en', {}, '/x/{id}')).json).to.eql({ slug: 'a' });
  });

  it('leaves out a mapping for every method where another takes all its requests', () => {
    class Any {
      @RequestMapping('/a') rest(@RequestParam('r') _r: string) {}
      @GetMapping('/a') own() {}
      @PostMapping('/a', { consumes: 'text/plain' }) text(@RequestBody() _text: string) {}
    }
    const { get, post, put } = documentOf(Any).paths['/a'];
    expect([get.parameters, post.parameters[0].required, put.parameters[0].required]).to.eql([undefined, false, true]);
    expect(post.requestBody.required).to.equal(false);
  });

  it('has the conditions on its query and headers', () => {
    class Versions {
      @GetMapping('/a', { params: ['v=2', 'q', '!debug', 'kind!=a', 'kind!=b'], headers: 'X-Mode=fast' })
      one(@RequestParam('v', { type: Int, defaultValue: 1 }) _v: number) {}
    }
    const document = documentOf(Versions);
    const { parameters, responses } = document.paths['/a'].get;
    expect(parameters.map(({ name, required, schema }) => [name, required, schema])).to.eql([
      ['v', true, { type: 'integer', enum: [2] }],
      ['q', true, { type: 'string' }],
      ['kind', false, { type: 'string', not: { enum: ['a', 'b'] } }],
      ['X-Mode', true, { type: 'string', enum: ['fast'] }],
    ]);
    expect(faultsOf(document, parameters[2].schema, 'c')).to.eql([]);
    expect(responses).to.have.keys('204', '400');
  });
});
