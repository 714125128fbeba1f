import { expect } from 'chai';
import { serve } from '../support/http.js';
import { answering } from './returning.js';

const JSON_TYPE = 'application/json';

describe('the Accept header', () => {
  const [V1, V2] = [`${JSON_TYPE};version=1`, `${JSON_TYPE};version=2`];
  const grid: [string[] | undefined, string, string | 406][] = [
    [undefined, 'application/json;odata=verbose', JSON_TYPE],
    [undefined, 'Application/JSON; odata.metadata=minimal; charset=utf8; q=0.5', JSON_TYPE],
    [undefined, 'application/vnd.api+json', JSON_TYPE],
    [undefined, 'application/ld+json; profile="a,b;q=0", text/html', JSON_TYPE],
    [undefined, 'application/*+json', JSON_TYPE],
    [undefined, 'application/vnd.api+json, application/json;q=0', 406],
    [undefined, 'application/vnd.api+json;q=0', 406],
    [undefined, 'application/json;odata=verbose;q=0, */*', JSON_TYPE],
    [undefined, 'application/atom+xml', 406],
    [undefined, '";,=+json;q=', 406],
    [[JSON_TYPE], 'application/json;odata=verbose', JSON_TYPE],
    [[JSON_TYPE], 'application/hal+json', JSON_TYPE],
    [[JSON_TYPE, 'application/hal+json'], 'application/hal+json', 'application/hal+json'],
    [[JSON_TYPE, 'application/hal+json'], 'application/hal+json;profile=a', 'application/hal+json'],
    [['application/vnd.v1+json'], 'application/vnd.v2+json', 406],
    [[V1, V2], V2, V2],
    [[V1, V2], `${V2};odata=verbose`, V2],
    [[V1], V2, 406],
  ];
  for (const [produces, accept, outcome] of grid) {
    it(`gets ${outcome} for ${accept} from ${produces?.join(' and ') ?? 'any route'}`, async () => {
      const server = await serve(answering(() => ({ a: 1 }), produces));
      const { status, headers } = await server.send('/', { headers: { accept } });
      expect(status === 200 ? headers['content-type']!.replace('; charset=utf-8', '') : status).to.equal(outcome);
    });
  }

  it('is read rightly when many clients take turns', async () => {
    const types = Array.from({ length: 12 }, (_, index) => `image/x-${index}`);
    const server = await serve(answering(() => Buffer.from('b'), types));
    for (const accept of [...types, ...types.toReversed()]) {
      expect((await server.send('/', { headers: { accept } })).headers['content-type']).to.equal(accept);
    }
  });
});
