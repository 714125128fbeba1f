import type { Bind, ResolutionContext, ServiceIdentifier } from 'inversify';
import { KoaHandlerAdapter } from '../adapter/koa-handler-adapter.js';
import { ConversionService } from '../binding/conversion/conversion-service.js';
import { Converter } from '../binding/types.js';
import { ArgumentResolver } from '../handler/argument-resolver.js';
import { isAdvice } from '../handler/controller.js';
import { HandlerInterceptor, INTERCEPTORS } from '../handler/handler-interceptor.js';
import type { Class } from '../handler/metadata.js';
import { RETURN_VALUE_HANDLERS, ReturnValueHandler } from '../handler/return-value-handler.js';
import type { Ordered } from '../handler/services.js';
import { ADVICE, CONTROLLERS, PER_REQUEST } from '../handler/settings.js';
import { MessageConverter, MessageConverters } from '../messages/message-converter.js';
import { ArgumentResolverComposite } from '../pipeline/composite.js';
import { ADVICE_CHAIN, RequestBodyAdvice } from '../resolvers/message/message-reader.js';
import { bindDerived } from './bind-derived.js';
import { type PlanCache, planCacheOf } from './inversify-internals.js';
import { orderedServices, registrationsOf } from './ordered-services.js';
import { listPerRequest } from './per-request/listing.js';
import { ResolverPriority } from './priority.js';
import { CONTROLLER } from './registration.js';
import { WatchedContainer } from './watched-container.js';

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

/** Binds the adapter, and the ordered lists that its plans are made from. */
export function bindAdapter(bind: Bind): void {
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
  bindDerived(bind, PER_REQUEST, listPerRequest);
  bindDerived(bind, ConversionService, (context) => new ConversionService(servicesOf(context, Converter)));
  bindDerived(bind, MessageConverters, (context) => new MessageConverters(servicesOf(context, MessageConverter)));
  bindDerived(bind, ADVICE_CHAIN, (context) => servicesOf(context, RequestBodyAdvice));
}
