import { expect } from 'chai';
import {
  bindResolver,
  Field,
  Int,
  ModelAttribute,
  RequestMapping,
  RequestParam,
  type WebRequest,
} from 'koa-argument-resolvers';
import { z } from 'zod';
import { echo, serve } from '../support/http.js';

describe('parameters', () => {
  class Edit {}
  class Search {
    @Field() term?: string;
    @Field() tenant?: string;
    @Field() admin?: string;
  }
  class Searches {
    @RequestMapping() search(
      _edit: Edit,
      @ModelAttribute() search: Search,
      @RequestParam('tenant') tenant: string,
      @RequestParam('ids', { type: [Int] }) ids: number[],
    ) {
      return { search, tenant, ids };
    }
  }
  class EditResolver {
    supportsParameter({ type }) {
      return type === Edit;
    }
    async resolveArgument(_parameter, request: WebRequest) {
      const all = await request.parameters();
      all.set('tenant', ['ours']).add('ids', '3').delete('admin');
    }
  }

  for (const [where, query, form] of [
    ['query', 'term=a&tenant=theirs&admin=1&ids=1&ids=2', undefined],
    ['form', '', 'term=a&tenant=theirs&admin=1&ids=1&ids=2'],
    ['query and form', 'tenant=theirs&admin=1&ids=1', 'term=a&tenant=others&admin=2&ids=2'],
  ]) {
    it(`are bound from the ${where} as an earlier resolver has changed them`, async () => {
      const server = await serve(Searches, { bind: (container) => bindResolver(container, EditResolver) });
      const answer = await server.json(`/?${query}`, { form });
      expect(answer).to.eql({ search: { term: 'a', tenant: 'ours' }, tenant: 'ours', ids: [1, 2, 3] });
    });
  }

  it('keep their values apart however many names there are', async () => {
    const server = await serve(echo(RequestParam('by', { type: z.record(z.string(), z.array(z.number())) })));
    const keys = Array.from({ length: 40 }, (_, index) => `k${index}`);
    const round = (offset: number) => keys.map((key, index) => `by.${key}=${index + offset}`).join('&');
    const { value } = await server.json(`/?${round(0)}&${round(100)}`);
    expect(Object.entries(value)).to.eql(keys.map((key, index) => [key, [index, index + 100]]));
  });
});
