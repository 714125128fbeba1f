import { expect } from 'chai';
import { Container, ContainerModule, inject } from 'inversify';
import Koa from 'koa';
import * as web from 'koa-argument-resolvers';
import {
  ArgumentResolver,
  bindController,
  bindResolver,
  Converter,
  createParameterDecorator,
  GetMapping,
  Int,
  KoaHandlerAdapter,
  ParameterNameDiscoverer,
  ProblemRenderer,
  Properties,
  RequestHeader,
  RequestHeaderResolver,
  RequestParam,
  Value,
} from 'koa-argument-resolvers';
import sinon from 'sinon';
import { Channel, ChannelResolver } from '../../examples/channel/channel.js';
import { echo, gate, listen, named, serve } from '../support/http.js';
import { giving, google, stub, withChannel } from './resolvers.js';

describe('a change to the container', () => {
  it('shows a rebind and a restore on the next request, at the same priority', async () => {
    const server = await serve(echo(Channel()), { bind: (it) => bindResolver(it, ChannelResolver, { priority: 5 }) });
    bindResolver(server.container, giving('second'), { priority: 6 });
    server.container.snapshot();
    server.container.rebind(ChannelResolver).toConstantValue(stub('stubbed'));
    expect(await server.json('/', google)).to.eql({ value: 'stubbed' });
    server.container.restore();
    expect(await server.json('/', google)).to.eql({ value: 'google' });
    server.container.unbind(ChannelResolver);
    expect(await server.json('/', google)).to.eql({ value: 'second' });
  });

  it('lets a built-in be replaced, wrapped, subclassed and spied on', async () => {
    const server = await serve(echo(RequestHeader('x-chnl', { type: String })));
    const { container } = server;
    const real = container.get(RequestHeaderResolver);
    const spy = sinon.spy(real, 'resolveArgument');
    await server.json('/', google);
    expect(spy.returnValues).to.eql(['google']);

    container.rebind<ArgumentResolver>(RequestHeaderResolver).toConstantValue({
      supportsParameter: (parameter) => real.supportsParameter(parameter),
      resolveArgument: (parameter, request) => `<${real.resolveArgument(parameter, request) as string}>`,
    });
    expect(await server.json('/', google)).to.eql({ value: '<google>' });

    class Constant extends RequestHeaderResolver {
      protected override lookUp = () => 'constant';
    }
    container.rebind(RequestHeaderResolver).to(Constant);
    expect(await server.json('/')).to.eql({ value: 'constant' });
  });

  it('loads and unloads a plugin with its resolver and its routes', async () => {
    const plugin = new ContainerModule((module) => {
      bindResolver(module.bind, giving('plugin'), { priority: 1 });
      bindController(module, named('/extra'));
    });
    const server = await serve(echo(Channel()), withChannel);
    server.container.load(plugin);
    expect(await server.json('/', google)).to.eql({ value: 'plugin' });
    expect((await server.send('/extra')).text).to.equal('/extra');
    server.container.unload(plugin);
    expect(await server.json('/', google)).to.eql({ value: 'google' });
    expect((await server.send('/extra')).status).to.equal(404);
  });

  for (const owner of ['parent', 'child'] as const) {
    it(`follows a parent and a child container, with the module in the ${owner}`, async () => {
      const parent = new Container();
      const child = new Container({ parent });
      ({ parent, child })[owner].load(web.webModule({ controllers: [echo(Channel())] }));
      bindResolver(parent, ChannelResolver);
      const server = await listen(new Koa().use(child.get(KoaHandlerAdapter).routes()));
      globalThis.gc!();
      parent.snapshot();
      parent.rebind(ChannelResolver).toConstantValue(stub('parent'));
      expect(await server.json('/')).to.eql({ value: 'parent' });
      parent.restore();
      expect(await server.json('/', google)).to.eql({ value: 'google' });
      child.bind(ChannelResolver).toConstantValue(stub('child'));
      expect(await server.json('/')).to.eql({ value: 'child' });
      child.unbind(ChannelResolver);
      parent.unbind(ChannelResolver);
      parent.bind(ArgumentResolver).toConstantValue(stub('bound first'));
      expect(await server.json('/')).to.eql({ value: 'bound first' });
      child.bind(ArgumentResolver).toConstantValue(stub('bound second'));
      expect(await server.json('/')).to.eql({ value: 'bound first' });
    });
  }

  it('finishes a request in flight on its old plan', async () => {
    const Slow = createParameterDecorator('Slow');
    const [entered, release] = [gate(), gate()];
    class Both {
      @GetMapping() both(@Slow() _slow, @Channel() value, @Value('${size}', { type: Int }) size) {
        return { value, size };
      }
    }
    const server = await serve(Both, {
      ...withChannel,
      properties: { size: 1 },
      bind: (it) => {
        bindResolver(it, ChannelResolver);
        it.bind(ArgumentResolver).toConstantValue({
          supportsParameter: (parameter) => parameter.hasDecorator(Slow),
          resolveArgument: () => (entered.open(), release.opened),
        });
      },
    });
    const inFlight = server.json('/', google);
    await entered.opened;
    server.container.rebind(ChannelResolver).toConstantValue(stub('new'));
    server.container.rebind(Properties).toConstantValue(new Properties({ size: 2 }));
    release.open();
    expect(await inFlight).to.eql({ value: 'google', size: 1 });
    expect(await server.json('/')).to.eql({ value: 'new', size: 2 });
  });

  it('fails only the routes that an unbind leaves without a resolver, until it is bound again', async () => {
    const server = await serve([echo(Channel()), named('/other')], withChannel);
    server.container.unbind(ChannelResolver);
    expect((await server.send('/')).status).to.equal(500);
    expect(server.errors[0].message).to.include('No resolver takes @Channel');
    expect((await server.send('/other')).status).to.equal(200);
    server.container.bind(ChannelResolver).toSelf();
    expect(await server.json('/', google)).to.eql({ value: 'google' });
  });

  it("shows a rebind of a resolver's dependency, and asks supportsParameter only when planning", async () => {
    const asked = sinon.spy();
    class Injected {
      constructor(@inject('word') private word: string) {}
      supportsParameter = () => (asked(), true);
      resolveArgument = () => this.word;
    }
    const server = await serve(echo(Channel()), {
      bind: (it) => (it.bind('word').toConstantValue('a'), bindResolver(it, Injected)),
    });
    await server.json('/');
    expect(await server.json('/')).to.eql({ value: 'a' });
    expect(asked.callCount).to.equal(1);
    server.container.rebind('word').toConstantValue('b');
    expect(await server.json('/')).to.eql({ value: 'b' });
  });

  for (const options of [{ defaultScope: 'Singleton' }, { autobind: true }, { jitless: false }] as const) {
    it(`works in a container with ${JSON.stringify(options)}`, async () => {
      const container = new Container(options);
      container.load(web.webModule({ controllers: [echo(Channel())] }));
      bindResolver(container, ChannelResolver);
      const server = await listen(new Koa().use(container.get(KoaHandlerAdapter).routes()));
      expect(await server.json('/', google)).to.eql({ value: 'google' });
      container.rebind(ChannelResolver).toConstantValue(stub('stubbed'));
      expect(await server.json('/')).to.eql({ value: 'stubbed' });
    });
  }

  it('lets converters, name discovery, expressions and problem rendering be rebound', async () => {
    const server = await serve(echo(RequestParam({ type: Boolean, defaultValue: '#{true}' })));
    const { container } = server;
    container.bind(Converter).toConstantValue({
      type: Boolean,
      expected: 'ja or nei',
      convert: (text) => ({ ja: true, nei: false, true: true })[text],
    });
    container
      .rebind(ParameterNameDiscoverer)
      .toConstantValue({ discover: () => [{ name: 'svar', hasDefault: false }] });
    container
      .rebind(web.ExpressionEvaluator)
      .toConstantValue({ compile: () => ({ pure: true, evaluate: () => 'nei' }) });
    container.rebind(ProblemRenderer).toConstantValue({
      render(error, ctx) {
        ctx.status = 422;
        ctx.body = error.message;
      },
    });
    expect([await server.json('/?svar=ja'), await server.json('/')]).to.eql([{ value: true }, { value: false }]);
    expect(await server.send('/?svar=yes')).to.include({ status: 422, text: "Parameter 'svar' must be ja or nei." });
  });
});
