import { Container, type Newable, type ResolutionContext, type ServiceIdentifier } from 'inversify';
import { KoaHandlerAdapter } from '../adapter/koa-handler-adapter.js';
import { makeInjectable } from '../container/injectable.js';
import { guardSingletons } from '../container/per-request/look-up.js';
import { Supply } from '../container/per-request/supply.js';
import { planOf } from '../container/plans.js';
import { webModule } from '../container/web-module.js';
import { misdeclared } from '../errors/declaration-error.js';
import { unlessRefused } from '../errors/refusal.js';
import type { ArgumentResolver } from '../handler/argument-resolver.js';
import { methodDeclarationOf } from '../handler/controller.js';
import { HandlerMethod } from '../handler/handler-method.js';
import { MethodParameter } from '../handler/method-parameter.js';
import { SESSIONS, SETTINGS } from '../handler/settings.js';
import { planArgument } from '../pipeline/argument-list.js';
import { WebRequest } from '../request/web-request.js';
import { contextOf, type MadeUpRequest } from './made-up-request.js';

const CONTEXT: ServiceIdentifier<ResolutionContext> = Symbol('context');

export interface TryResolverOptions {
  /** The parameter's decorators, as in `[Channel()]`. */
  readonly decorators?: readonly ((target: never, key: never, index: never) => void)[];
  /** The type that the compiler would record. */
  readonly type?: unknown;
  /** The parameter's own name. Default: `value`. */
  readonly name?: string;
  readonly request?: MadeUpRequest;
  /** Gives the resolver its dependencies and services. It is not changed. Default: one with only `webModule()`. */
  readonly container?: Container;
}

/** Resolves one made-up parameter against a made-up request. Rejects if the resolver does not take the parameter. */
export async function tryResolver(
  resolver: ArgumentResolver | Newable<ArgumentResolver>,
  { decorators = [], type, name = 'value', request = {}, container: parent }: TryResolverOptions = {},
): Promise<unknown> {
  const container = new Container(parent && { parent });
  if (!container.isBound(KoaHandlerAdapter)) container.load(webModule());

  class Trial {
    handle(): void {}
  }
  for (const decorate of decorators.toReversed()) decorate(Trial.prototype as never, 'handle' as never, 0 as never);
  const declaration = methodDeclarationOf(Trial, 'handle');
  const { services } = container.get(KoaHandlerAdapter);
  const handler = new HandlerMethod(declaration, { paths: undefined, sessionAttributes: [] }, services);
  const parameter = new MethodParameter(handler, 0, { name, hasDefault: false }, declaration.parameters[0] ?? [], type);
  const settings = { ...services.get(SETTINGS), streamsBody: false, handler, sessions: services.get(SESSIONS) };
  const webRequest = new WebRequest(contextOf(request), settings);
  try {
    const instance = typeof resolver === 'function' ? await instantiate(resolver, container, webRequest) : resolver;
    const resolverName = instance.constructor.name;
    if (!instance.supportsParameter(parameter) && !instance.supportsLeftOver?.(parameter)) {
      throw misdeclared(
        `${resolverName} does not support this parameter`,
        'Give the decorators or the type that it looks for',
      );
    }
    const chosen = { resolver: instance, name: resolverName, type: resolver, priority: 0, builtIn: false };
    return unlessRefused(await planArgument(parameter, chosen).resolve(webRequest));
  } finally {
    await webRequest.openedLifecycle?.cleanUp();
  }
}

async function instantiate(
  resolver: Newable<ArgumentResolver>,
  container: Container,
  request: WebRequest,
): Promise<ArgumentResolver> {
  if (!container.isBound(resolver)) {
    makeInjectable(resolver);
    container.bind(resolver).toSelf();
  }
  container.bind(CONTEXT).toDynamicValue((context) => context);
  const context = container.get(CONTEXT);
  guardSingletons(context);
  return (await new Supply(context, planOf(context, resolver)[0]!).provide(request)) as ArgumentResolver;
}
