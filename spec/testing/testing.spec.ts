import { expect } from 'chai';
import {
  ArgumentResolver,
  bindResolver,
  Int,
  PathVariable,
  PathVariableResolver,
  RequestBody,
  RequestBodyResolver,
  RequestError,
  RequestHeader,
  RequestHeaderResolver,
  RequestParam,
  RequestParamResolver,
  SessionAttribute,
  SessionAttributeResolver,
} from 'koa-argument-resolvers';
import { overrideResolver, tryResolver } from 'koa-argument-resolvers/testing';
import sinon from 'sinon';
import { Channel, ChannelController, ChannelResolver } from '../../examples/channel/channel.js';
import { CurrentUser, CurrentUserResolver, UserRepository } from '../../examples/current-user/plugin.js';
import { Item } from '../conformance/models.js';
import { containerOf, echo, serve } from '../support/http.js';

describe('overrideResolver', () => {
  const google = { headers: { 'x-chnl': 'google' } };
  for (const [way, bind] of Object.entries({
    bindResolver: (it) => bindResolver(it, ChannelResolver),
    'a plain binding': (it) => it.bind(ArgumentResolver).to(ChannelResolver),
  })) {
    it(`overrides a resolver from ${way}, and restores in any order`, async () => {
      const server = await serve(ChannelController, { bind });
      const restoreFirst = overrideResolver(server.container, ChannelResolver, 'first');
      expect(await server.json('/test', google)).to.eql({ value: 'first' });
      const fake = sinon.fake.resolves('second');
      const restoreSecond = overrideResolver(server.container, ChannelResolver, fake);
      restoreFirst();
      expect([await server.json('/test'), fake.firstCall.args[0].name]).to.eql([{ value: 'second' }, 'channel']);
      restoreSecond();
      expect(await server.json('/test', google)).to.eql({ value: 'google' });
    });
  }

  it('overrides a built-in, and refuses one that is not registered', async () => {
    const server = await serve(echo(RequestHeader('x', { type: Int })));
    overrideResolver(server.container, RequestHeaderResolver, 7);
    expect(await server.json('/')).to.eql({ value: 7 });
    expect(() => overrideResolver(server.container, ChannelResolver, 1)).to.throw('ChannelResolver is not registered');
  });
});

describe('tryResolver', () => {
  it('tries a resolver on each part of a made-up request', async () => {
    expect(
      await tryResolver(ChannelResolver, { decorators: [Channel()], request: { headers: { 'X-Chnl': 'google' } } }),
    ).to.equal('google');
    expect(
      await tryResolver(RequestParamResolver, {
        decorators: [RequestParam()],
        type: Number,
        name: 'n',
        request: { url: '/?n=1' },
      }),
    ).to.equal(1);
    expect(
      await tryResolver(PathVariableResolver, {
        decorators: [PathVariable('id', { type: Int })],
        request: { params: { id: '2' } },
      }),
    ).to.equal(2);
    expect(
      await tryResolver(SessionAttributeResolver, {
        decorators: [SessionAttribute('a')],
        request: { session: { a: 3 } },
      }),
    ).to.equal(3);
    expect(
      await tryResolver(RequestBodyResolver, {
        decorators: [RequestBody()],
        type: Item,
        request: { body: { qty: 4 } },
      }),
    )
      .to.be.instanceOf(Item)
      .and.include({ qty: 4 });
  });

  it('injects from a container, and rejects as the resolver does', async () => {
    const findByToken = sinon.stub().resolves(undefined);
    findByToken.withArgs('t').resolves({ id: 1 });
    const container = containerOf([], { bind: (it) => it.bind(UserRepository).toConstantValue({ findByToken }) });
    const options = { decorators: [CurrentUser()], container };
    expect(
      await tryResolver(CurrentUserResolver, { ...options, request: { headers: { authorization: 'Bearer t' } } }),
    ).to.eql({ id: 1 });
    expect(await tryResolver(CurrentUserResolver, options).catch((error) => error))
      .to.be.instanceOf(RequestError)
      .and.include({ status: 401 });
    expect(await tryResolver(new ChannelResolver()).catch((error) => error.message)).to.include(
      'does not support this parameter',
    );
    expect(container.isBound(CurrentUserResolver)).to.equal(false);
  });
});
