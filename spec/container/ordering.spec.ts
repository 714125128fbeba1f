import { expect } from 'chai';
import Koa from 'koa';
import * as web from 'koa-argument-resolvers';
import {
  ArgumentResolver,
  ArgumentResolverComposite,
  bindResolver,
  KoaHandlerAdapter,
  Priority,
  RequestHeader,
  RequestHeaderResolver,
  ResolverPriority,
} from 'koa-argument-resolvers';
import { Channel, ChannelResolver } from '../../examples/channel/channel.js';
import { containerOf, echo, listen, mountError, named, serve } from '../support/http.js';
import { giving, google, stub, withChannel } from './resolvers.js';

describe('the order of resolvers', () => {
  it('orders the 26 resolvers as the manual does, with custom ones between 24 and 25', () => {
    const { resolvers } = containerOf([], withChannel).get(ArgumentResolverComposite);
    const names =
      `RequestParam RequestParamMap PathVariable PathVariableMap MatrixVariable MatrixVariableMap ModelAttribute
      RequestBody RequestPart RequestHeader RequestHeaderMap CookieValue ValueArgument SessionAttribute RequestAttribute
      RequestType ResponseType HttpEntity RedirectAttributes Model ModelMap Errors SessionStatus UriComponentsBuilder
      Channel ImplicitParam ImplicitModel`.split(/\s+/);
    expect(resolvers.map(({ name }) => name)).to.eql(names.map((name) => `${name}Resolver`));
    for (const { name, type } of resolvers.filter(({ builtIn }) => builtIn))
      expect(Reflect.get(web, name)).to.equal(type);
  });

  it('places a resolver by option, by @Priority, and in binding order on a tie', async () => {
    @Priority(10)
    class Early extends giving('early') {}
    const { container, ...client } = await serve(echo(Channel()), {
      bind: (it) => it.bind(ArgumentResolver).to(giving('plain')),
    });
    const value = async () => (await (await fetch(`http://127.0.0.1:${client.port}`)).json()) as unknown;
    bindResolver(container, giving('registered later'));
    expect(await value()).to.eql({ value: 'plain' });
    container.bind(ArgumentResolver).to(Early);
    expect(await value()).to.eql({ value: 'early' });
    bindResolver(container, giving('first'), { priority: -1 });
    expect(await value()).to.eql({ value: 'first' });
  });

  it('puts a custom resolver just before or after a built-in, and moves a built-in', async () => {
    const Custom = giving('custom', RequestHeader);
    const server = await serve(echo(RequestHeader('x-chnl', { type: String })));
    bindResolver(server.container, Custom, { priority: ResolverPriority.RequestHeader + 1 });
    expect(await server.json('/', google)).to.eql({ value: 'google' });
    bindResolver(server.container, Custom, { priority: ResolverPriority.RequestHeader - 1 });
    expect(await server.json('/', google)).to.eql({ value: 'custom' });
    bindResolver(server.container, RequestHeaderResolver, { priority: 0 });
    expect(await server.json('/', google)).to.eql({ value: 'google' });
  });

  it('refuses an asynchronous resolver with a cure that works', async () => {
    const container = containerOf(echo(Channel()), withChannel);
    container
      .rebind(ChannelResolver)
      .toDynamicValue(async () => stub('late'))
      .inSingletonScope();
    const adapter = container.get(KoaHandlerAdapter);
    expect(() => adapter.routes()).to.throw(/ChannelResolver is bound asynchronously.*await container.getAsync/);
    await container.getAsync(ChannelResolver);
    expect(await (await listen(new Koa().use(adapter.routes()))).json('/')).to.eql({ value: 'late' });
  });

  it('refuses a resolver that whenTagged would hide, and a binding that is no resolver', () => {
    const tagged = (it) => it.bind(ArgumentResolver).to(ChannelResolver).whenTagged('priority', 5);
    expect(mountError(named('/'), { bind: tagged }).message).to.match(
      /ChannelResolver is bound with a constraint.*@Priority/,
    );
    expect(
      mountError(named('/'), { bind: (it) => it.bind<any>(ArgumentResolver).toConstantValue({}) }).message,
    ).to.include('no resolver');
  });
});
