import { expect } from 'chai';
import { ResponseEntity } from 'koa-argument-resolvers';
import { returning } from './returning.js';

describe('a response entity', () => {
  it("keeps users' text as text in headers", async () => {
    const server = await returning((ctx) => ResponseEntity.created(`/a/${ctx.query.v}`).header('X-Name', ctx.query.v));
    const { headers } = await server.send(`/?v=${encodeURIComponent('渠\r\nX-Evil: 1')}`);
    expect(headers)
      .to.include({ location: '/a/%E6%B8%A0%0D%0AX-Evil:%201', 'x-name': '%E6%B8%A0%0D%0AX-Evil: 1' })
      .and.not.have.property('x-evil');
  });
});
