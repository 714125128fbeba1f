import { EventEmitter } from 'node:events';
import { expect } from 'chai';
import { Container, ContainerModule, inject, injectable } from 'inversify';
import Koa from 'koa';
import * as web from 'koa-argument-resolvers';
import {
  ArgumentResolver,
  ArgumentResolverComposite,
  bindController,
  bindResolver,
  Converter,
  createNamedValueDecorator,
  createParameterDecorator,
  GetMapping,
  Int,
  KoaHandlerAdapter,
  NamedValueResolver,
  ParameterNameDiscoverer,
  Priority,
  ProblemRenderer,
  Properties,
  RequestHeader,
  RequestHeaderResolver,
  RequestParam,
  ResolverPriority,
  RestController,
  Valid,
  Value,
  type WebRequest,
} from 'koa-argument-resolvers';
import sinon from 'sinon';
import { z } from 'zod';
import { Channel, ChannelResolver } from '../../examples/channel/channel.js';
import { containerOf, echo, gate, listen, mountError, named, serve } from '../support/http.js';

const google = { headers: { 'x-chnl': 'google' } };
const withChannel = { bind: (container) => bindResolver(container, ChannelResolver) };
const giving = (value: unknown, decorator: any = Channel) =>
  class Giving {
    supportsParameter = (parameter) => parameter.hasDecorator(decorator);
    resolveArgument = () => value as any;
  };
const stub = (value: unknown, decorator?: unknown) => new (giving(value, decorator))();

describe('the container', () => {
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

  it("keeps a controller's scope, injects it by type, and serves an asynchronous one", async () => {
    @injectable('Singleton')
    class Counter {
      count = 0;
    }
    @RestController()
    class Counting {
      own = 0;
      constructor(private shared: Counter) {}
      @GetMapping() count() {
        return [++this.own, ++this.shared.count];
      }
    }
    const server = await serve(Counting, { bind: (it) => it.bind(Counter).toSelf() });
    expect([await server.json('/'), await server.json('/')]).to.eql([
      [1, 1],
      [1, 2],
    ]);
    server.container.rebind(Counting).toSelf().inSingletonScope();
    expect([await server.json('/'), await server.json('/')]).to.eql([
      [1, 3],
      [2, 4],
    ]);
    server.container.rebind(Counter).toDynamicValue(async () => ({ count: 10 }));
    server.container.rebind(Counting).toSelf();
    expect(await server.json('/')).to.eql([1, 11]);
    expect(mountError(Counting).message).to.match(/cannot give Counting.*Counter/);
  });

  it('injects what a controller inherits', async () => {
    class Greeter {
      word = 'hello';
    }
    @RestController('/base')
    class Base {
      @inject('mark') private mark;
      constructor(
        private greeter: Greeter,
        @inject('name') private name: string,
      ) {}
      @GetMapping() greet() {
        return [this.greeter.word, this.name, this.mark];
      }
    }
    class Middle extends Base {
      constructor(...all: ConstructorParameters<typeof Base>) {
        super(...all);
      }
    }
    @RestController('/inherits')
    class Inherits extends Middle {
      label = 'no constructor(s) here';
    }
    @RestController('/emitter')
    class Emitter extends EventEmitter {
      @GetMapping() count() {
        return [this.listenerCount('any')];
      }
    }
    @RestController('/own')
    class Own extends Base {
      constructor() {
        super({ word: 'own' }, 'too');
      }
    }
    const bindMark = (it) => it.bind('mark').toConstantValue('!');
    const bind = (it) => (it.bind(Greeter).toSelf(), it.bind('name').toConstantValue('you'), bindMark(it));
    expect(await (await serve(Inherits, { bind })).json('/inherits')).to.eql(['hello', 'you', '!']);
    expect(await (await serve(Own, { bind: bindMark })).json('/own')).to.eql(['own', 'too', '!']);
    expect(await (await serve(Emitter)).json('/emitter')).to.eql([0]);
  });

  for (const options of [{ defaultScope: 'Singleton' }, { autobind: true }] as const) {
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

  it('gives a named source of a few lines the whole pipeline', async () => {
    const Subdomain = createNamedValueDecorator('Subdomain');
    class SubdomainResolver extends NamedValueResolver {
      decorator = Subdomain;
      source = 'subdomain';
      async lookUp(name: string, request: WebRequest) {
        return request.ctx.subdomains[Number(name)];
      }
    }
    const controller = echo(Subdomain('${level}', { type: Int, defaultValue: '#{6 * 7}' }));
    const server = await serve(controller, {
      properties: { level: 0 },
      bind: (it) => bindResolver(it, SubdomainResolver),
    });
    expect(await server.json('/', { headers: { host: '5.shop.test' } })).to.eql({ value: 5 });
    expect(await server.json('/')).to.eql({ value: 42 });
    expect((await server.send('/', { headers: { host: 'x.shop.test' } })).faults).to.eql(['subdomain 0 invalid']);
  });

  it("applies @Valid to a custom resolver's value, and reads a decorator's arguments", async () => {
    const Repeat = createParameterDecorator<string, [times: number]>('Repeat');
    const resolver: ArgumentResolver = {
      supportsParameter: (parameter) => parameter.hasDecorator(Repeat),
      resolveArgument: (parameter, request) =>
        request.header('x-chnl')?.repeat(parameter.decoratorArguments(Repeat)![0]),
    };
    const server = await serve(echo(Repeat(2), Valid(z.string().max(4))), {
      bind: (it) => it.bind(ArgumentResolver).toConstantValue(resolver),
    });
    expect(await server.json('/', { headers: { 'x-chnl': 'ab' } })).to.eql({ value: 'abab' });
    expect((await server.send('/', google)).faults).to.eql(['argument value constraint']);
  });
});
