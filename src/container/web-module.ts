import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import {
  type Bind,
  ContainerModule,
  type ContainerModuleLoadOptions,
  type Newable,
  type ResolutionContext,
  type ServiceIdentifier,
} from 'inversify';
import { ArgumentResolverComposite } from '../pipeline/composite.js';
import { KoaHandlerAdapter } from '../adapter/koa-handler-adapter.js';
import { ProblemRenderer } from '../pipeline/problems.js';
import { ADVICE, CONTROLLERS, type JsonOptions, SESSIONS, SETTINGS, type Settings } from '../handler/settings.js';
import { ConversionService } from '../binding/conversion/conversion-service.js';
import { MessageConverter, MessageConverters } from '../messages/message-converter.js';
import { Converter } from '../binding/types.js';
import { ArgumentResolver } from '../handler/argument-resolver.js';
import { ParameterNameDiscoverer } from '../handler/parameter-names.js';
import { DEFAULT_LIMITS, type Limits, overrideLimits } from '../http/limits.js';
import {
  acceptLanguage,
  fixedTimeZone,
  type LocaleOptions,
  LocaleResolver,
  PrincipalResolver,
  TimeZoneResolver,
} from '../resolvers/request-services.js';
import { ADVICE_CHAIN, RequestBodyAdvice } from '../resolvers/message/message-reader.js';
import { ExpressionEvaluator } from '../values/expression-evaluator.js';
import type { NamedServices } from '../values/expression/compiler.js';
import { TemplateEvaluator } from '../values/expression/template.js';
import { type Environment, EnvironmentSource, Properties, type PropertyLayer } from '../values/properties.js';
import { ValueResolver } from '../values/value-resolver.js';
import {
  BUILT_IN_INTERCEPTORS,
  BUILT_IN_MESSAGE_CONVERTERS,
  BUILT_IN_RESOLVERS,
  BUILT_IN_RETURN_VALUE_HANDLERS,
} from './built-ins.js';
import { fetchKept } from './fetch-service.js';
import { bindWebRequest } from './per-request/bind-per-request.js';
import { bindingsOf, type PlanCache, planCacheOf } from './inversify-internals.js';
import { orderedServices, registrationsOf } from './ordered-services.js';
import { ResolverPriority } from './priority.js';
import { bindController, CONTROLLER, register } from './registration.js';
import { WatchedContainer } from './watched-container.js';
import { isAdvice } from '../handler/controller.js';
import { HandlerInterceptor, INTERCEPTORS } from '../handler/handler-interceptor.js';
import type { Class } from '../handler/metadata.js';
import { RETURN_VALUE_HANDLERS, ReturnValueHandler } from '../handler/return-value-handler.js';
import type { Ordered } from '../handler/services.js';
import { KOA_SESSIONS } from '../session/request-session.js';

export interface WebModuleOptions {
  /** Controllers and controller advice. Each is bound in the container's default scope, unless it is bound already. */
  readonly controllers?: readonly Newable<object>[];
  /** Objects and `propertyFile(…)`s. A later one overrides an earlier one. */
  readonly properties?: PropertyLayer | readonly PropertyLayer[];
  /** The variables that override all properties, or false for none. Default: `process.env`. */
  readonly environment?: Environment | false;
  readonly limits?: Partial<Limits>;
  /** How strictly every `@RequestBody` is read, unless it says otherwise. */
  readonly json?: JsonOptions;
  /** Where uploads lie while their request lasts. Default: the system's temporary folder. */
  readonly uploadDirectory?: string;
  /** Whether `/Users` matches the route `/users`. Default: false. */
  readonly ignoreCase?: boolean;
  /** Whether `/users/` matches the route `/users`. Default: false. */
  readonly ignoreTrailingSlash?: boolean;
  /** Throws each `RequestError` to Koa's error middleware instead of answering it. Default: false. */
  readonly throwClientErrors?: boolean;
  readonly locale?: LocaleOptions;
  /** What a `TimeZone` parameter gets. Default: UTC. */
  readonly timeZone?: string;
  /** How long flash attributes wait for their target. Default: 180,000. */
  readonly flashMillis?: number;
}

/** Binds the adapter, the built-in resolvers and every service that they use. Load it once. */
export function webModule(options: WebModuleOptions = {}): ContainerModule {
  const settings = settingsOf(options);
  return new ContainerModule((container) => {
    const { bind } = container;
    bind(SETTINGS).toConstantValue(settings);
    bindAdapter(bind);
    bindValues(bind, options);
    bindBuiltIns(container);
    bindWebRequest(bind);
    bindRequestServices(container, options);
    for (const controller of options.controllers ?? []) bindController(container, controller);
  });
}

function settingsOf(options: WebModuleOptions): Settings {
  return {
    limits: overrideLimits(DEFAULT_LIMITS, options.limits),
    uploadDirectory: resolve(options.uploadDirectory ?? tmpdir()),
    ignoreCase: options.ignoreCase ?? false,
    ignoreTrailingSlash: options.ignoreTrailingSlash ?? false,
    throwClientErrors: options.throwClientErrors ?? false,
    flashMillis: options.flashMillis ?? 180_000,
    json: options.json ?? {},
  };
}

/** Transient whatever the container's default, so that each plan sees the bindings of its time. */
function bindDerived<Service>(
  bind: Bind,
  identifier: ServiceIdentifier<Service>,
  build: (context: ResolutionContext) => Service,
): void {
  bind(identifier).toDynamicValue(build).inTransientScope();
}

function servicesOf<Service>(context: ResolutionContext, kind: ServiceIdentifier<Service>): Service[] {
  return orderedServices(context, kind).map(({ service }) => service);
}

function adviceOf(context: ResolutionContext): Ordered<Class>[] {
  return registrationsOf(context, CONTROLLER)
    .filter(({ type }) => isAdvice(type))
    .map(({ type, priority = ResolverPriority.Custom }) => ({
      service: type,
      type,
      name: type.name,
      priority,
      builtIn: false,
    }))
    .sort((a, b) => a.priority - b.priority);
}

// One for each container, a child too, since each has its own view of the bindings.
const adapters = new WeakMap<PlanCache, KoaHandlerAdapter>();

function bindAdapter(bind: Bind): void {
  bindDerived(bind, KoaHandlerAdapter, (context) => {
    const key = planCacheOf(context);
    if (!adapters.has(key)) adapters.set(key, new KoaHandlerAdapter(new WatchedContainer(context)));
    return adapters.get(key)!;
  });
  bindDerived(bind, ArgumentResolverComposite, (context) => {
    const resolvers = orderedServices(context, ArgumentResolver);
    return new ArgumentResolverComposite(resolvers.map(({ service, ...rest }) => ({ resolver: service, ...rest })));
  });
  bindDerived(bind, INTERCEPTORS, (context) => orderedServices(context, HandlerInterceptor));
  bindDerived(bind, RETURN_VALUE_HANDLERS, (context) => orderedServices(context, ReturnValueHandler));
  bindDerived(bind, CONTROLLERS, (context) =>
    registrationsOf(context, CONTROLLER).flatMap(({ type }) => (isAdvice(type) ? [] : [type])),
  );
  bindDerived(bind, ADVICE, adviceOf);
  bindDerived(bind, ConversionService, (context) => new ConversionService(servicesOf(context, Converter)));
  bindDerived(bind, MessageConverters, (context) => new MessageConverters(servicesOf(context, MessageConverter)));
  bindDerived(bind, ADVICE_CHAIN, (context) => servicesOf(context, RequestBodyAdvice));
}

/** An expression finds a service by the string that it is bound to, or by `Symbol.for` of that. */
function namedServices(context: ResolutionContext): NamedServices {
  const identifiers = new Map<string, ServiceIdentifier>();
  return {
    has(name) {
      if (identifiers.has(name)) return true;
      const bindings = bindingsOf(context);
      const identifier = [name, Symbol.for(name)].find((candidate) => bindings.get(candidate));
      if (identifier !== undefined) identifiers.set(name, identifier);
      return identifier !== undefined;
    },
    get: (name) => fetchKept(context, identifiers.get(name) ?? name),
  };
}

function bindValues(bind: Bind, { properties = [], environment = process.env }: WebModuleOptions): void {
  const layers = [properties, environment ? new EnvironmentSource(environment) : []].flat();
  bind(Properties).toConstantValue(new Properties(...layers));
  bindDerived(bind, ExpressionEvaluator, (context) => new TemplateEvaluator(namedServices(context)));
  bindDerived(
    bind,
    ValueResolver,
    (context) => new ValueResolver(fetchKept(context, Properties), fetchKept(context, ExpressionEvaluator)),
  );
}

function bindBuiltIns(container: ContainerModuleLoadOptions): void {
  const add = (kind: ServiceIdentifier, type: Newable<object>, priority: number): void => {
    if (!container.isBound(type)) container.bind(type).toSelf().inSingletonScope();
    register(container, { kind, type, priority, builtIn: true });
  };
  for (const [name, type] of Object.entries(BUILT_IN_RESOLVERS)) {
    add(ArgumentResolver, type, ResolverPriority[name as keyof typeof BUILT_IN_RESOLVERS]);
  }
  BUILT_IN_MESSAGE_CONVERTERS.forEach((type, index) => add(MessageConverter, type, (index + 1) * 100));
  BUILT_IN_INTERCEPTORS.forEach((type, index) => add(HandlerInterceptor, type, 3000 + index * 100));
  BUILT_IN_RETURN_VALUE_HANDLERS.forEach((type, index) => add(ReturnValueHandler, type, 3000 + index * 100));
}

function bindRequestServices({ bind }: ContainerModuleLoadOptions, options: WebModuleOptions): void {
  bind(ParameterNameDiscoverer).toConstantValue(new ParameterNameDiscoverer());
  bind(SESSIONS).toConstantValue(KOA_SESSIONS);
  bind(ProblemRenderer).toConstantValue(new ProblemRenderer());
  bind(PrincipalResolver).toConstantValue(new PrincipalResolver());
  bind(LocaleResolver).toConstantValue(acceptLanguage(options.locale));
  bind(TimeZoneResolver).toConstantValue(fixedTimeZone(options.timeZone));
}
