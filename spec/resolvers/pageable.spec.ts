import { expect } from 'chai';
import { bindResolver, GetMapping, Pageable, PageableDefault, Typed } from 'koa-argument-resolvers';
import { openApiDocument } from 'koa-argument-resolvers/openapi';
import { echo, mountError, serve } from '../support/http.js';

const by = (property: string, direction = 'asc') => ({ property, direction });

describe('Pageable', () => {
  it('counts pages from 0, and cuts a size to its cap', async () => {
    class Orders {
      @GetMapping() list(value: Pageable) {
        return { value };
      }
    }
    const server = await serve(Orders);
    const pages = {
      '': { page: 0, size: 20, offset: 0 },
      'page=&size=': { page: 0, size: 20, offset: 0 },
      'page=3&size=7': { page: 3, size: 7, offset: 21 },
      'page=2&size=5000': { page: 2, size: 100, offset: 200 },
    };
    for (const [query, page] of Object.entries(pages))
      expect((await server.json(`/?${query}`)).value, query).to.eql({ ...page, sort: [] });
  });

  it('reads sort orders as clients write them', async () => {
    const server = await serve(echo(PageableDefault({ size: 5, sort: 'id,desc' })));
    const orders = {
      '': [by('id', 'desc')],
      'sort=': [by('id', 'desc')],
      'sort=name': [by('name')],
      'sort=name,DESC&sort=owner.city': [by('name', 'desc'), by('owner.city')],
      'sort=a,b,desc': [by('a', 'desc'), by('b', 'desc')],
      'sort=a%2Cdesc,b,asc': [by('a', 'desc'), by('b')],
      'sort[]=a,desc&sort[]=a': [by('a', 'desc')],
    };
    for (const [query, sort] of Object.entries(orders))
      expect((await server.json(`/?${query}`)).value, query).to.deep.include({ sort, size: 5 });
  });

  it('lists all that is wrong, and lets no other text into a sort name', async () => {
    const server = await serve(echo(Typed(Pageable)));
    expect((await server.send('/?page=-1&size=0&sort=name;drop')).faults).to.have.members([
      'parameter page invalid',
      'parameter size invalid',
      'parameter sort invalid',
    ]);
    for (const query of ['page=1.5', 'page=9007199254740991', 'size=x', 'sort=desc', 'sort=a%20b', 'sort=a,,b'])
      expect((await server.send(`/?${query}`)).status, query).to.equal(400);
  });

  it('refuses a name that is not sortable, and says which are', async () => {
    const server = await serve(echo(PageableDefault({ sortable: ['name', 'created-at'] })));
    expect((await server.json('/?sort=created-at,desc')).value.sort).to.eql([by('created-at', 'desc')]);
    expect((await server.send('/?sort=passwordHash')).json.detail).to.include('one of name, created-at');
  });

  it('is described', async () => {
    const { adapter } = await serve(echo(PageableDefault({ size: 5, sortable: ['name'] })));
    const document: any = openApiDocument(adapter, { info: { title: 'Orders', version: '1' } });
    const [page, size, sort] = document.paths['/'].get.parameters;
    expect([page.name, page.schema.minimum]).to.eql(['page', 0]);
    expect(size.schema).to.eql({ type: 'integer', minimum: 1, maximum: 100, default: 5 });
    expect(sort.schema.items.enum).to.eql(['name', 'name,asc', 'name,desc']);
    expect(sort.explode).not.to.equal(false);
  });

  it('stops the mount for defaults that cannot hold', () => {
    expect(mountError(echo(PageableDefault({ size: 50, maxSize: 10 }))).message).to.include('A page of 50');
    expect(mountError(echo(PageableDefault({ sort: 'a b' }))).message).to.include("'a b' is no sort order");
  });

  it("gives way to a user's resolver, as AbortSignal does", async () => {
    class Mine {
      supportsParameter = (parameter) => parameter.isPlain(Pageable) || parameter.isPlain(AbortSignal);
      resolveArgument = () => 'mine';
    }
    for (const type of [Pageable, AbortSignal]) {
      const server = await serve(echo(Typed(type as any)), { bind: (container) => bindResolver(container, Mine) });
      expect(await server.json('/')).to.eql({ value: 'mine' });
    }
  });
});
