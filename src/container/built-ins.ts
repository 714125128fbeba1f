import type { ContainerModuleLoadOptions, Newable, ServiceIdentifier } from 'inversify';
import { ArgumentResolver } from '../handler/argument-resolver.js';
import { HandlerInterceptor } from '../handler/handler-interceptor.js';
import { ReturnValueHandler } from '../handler/return-value-handler.js';
import {
  BytesMessageConverter,
  FormMessageConverter,
  JsonMessageConverter,
  TextMessageConverter,
} from '../messages/built-in-converters.js';
import { MessageConverter } from '../messages/message-converter.js';
import { RequestAttributeResolver, SessionAttributeResolver } from '../resolvers/attributes.js';
import { CookieValueResolver } from '../resolvers/cookie-value.js';
import { ErrorsResolver } from '../resolvers/errors.js';
import { HttpEntityResolver } from '../resolvers/http-entity.js';
import { MatrixVariableMapResolver, MatrixVariableResolver } from '../resolvers/matrix-variable.js';
import { ModelMapResolver, ModelResolver } from '../resolvers/model.js';
import { ImplicitModelResolver, ModelAttributeResolver } from '../resolvers/model-attribute.js';
import { PathVariableMapResolver, PathVariableResolver } from '../resolvers/path-variable.js';
import { RequestBodyResolver } from '../resolvers/request-body.js';
import { RequestHeaderMapResolver, RequestHeaderResolver } from '../resolvers/request-header.js';
import { ImplicitParamResolver, RequestParamMapResolver, RequestParamResolver } from '../resolvers/request-param.js';
import { RequestPartResolver } from '../resolvers/request-part.js';
import { RequestTypeResolver } from '../resolvers/request-types.js';
import { UriComponentsBuilderResolver } from '../resolvers/uri-components-builder.js';
import { ValueArgumentResolver } from '../resolvers/value.js';
import { RETURN_VALUE_KINDS } from '../responses/return-value-kinds.js';
import { ResponseTypeResolver } from '../responses/takeover/response-types.js';
import { FlashViewHandler } from '../session/flash-view-handler.js';
import { RedirectAttributesResolver } from '../session/redirect-attributes.js';
import { SessionInterceptor } from '../session/session-interceptor.js';
import { SessionStatusResolver } from '../session/session-status.js';
import { ResolverPriority } from './priority.js';
import { register } from './registration.js';

const BUILT_IN_RESOLVERS: Record<Exclude<keyof typeof ResolverPriority, 'Custom'>, new () => ArgumentResolver> = {
  RequestParam: RequestParamResolver,
  RequestParamMap: RequestParamMapResolver,
  PathVariable: PathVariableResolver,
  PathVariableMap: PathVariableMapResolver,
  MatrixVariable: MatrixVariableResolver,
  MatrixVariableMap: MatrixVariableMapResolver,
  ModelAttribute: ModelAttributeResolver,
  RequestBody: RequestBodyResolver,
  RequestPart: RequestPartResolver,
  RequestHeader: RequestHeaderResolver,
  RequestHeaderMap: RequestHeaderMapResolver,
  CookieValue: CookieValueResolver,
  Value: ValueArgumentResolver,
  SessionAttribute: SessionAttributeResolver,
  RequestAttribute: RequestAttributeResolver,
  RequestType: RequestTypeResolver,
  ResponseType: ResponseTypeResolver,
  HttpEntity: HttpEntityResolver,
  RedirectAttributes: RedirectAttributesResolver,
  Model: ModelResolver,
  ModelMap: ModelMapResolver,
  Errors: ErrorsResolver,
  SessionStatus: SessionStatusResolver,
  UriComponentsBuilder: UriComponentsBuilderResolver,
  ImplicitParam: ImplicitParamResolver,
  ImplicitModel: ImplicitModelResolver,
};

/** At priorities 3000, 3100 and so on, so that yours are around them. */
const BUILT_IN_INTERCEPTORS: readonly (new () => HandlerInterceptor)[] = [SessionInterceptor];

/** At priorities 3000, 3100 and so on, so that yours are asked first. */
const BUILT_IN_RETURN_VALUE_HANDLERS: readonly (new () => ReturnValueHandler)[] = [
  FlashViewHandler,
  ...RETURN_VALUE_KINDS,
];

/** At priorities 100, 200 and so on. Yours come after them, so that JSON stays the answer to a client that takes anything. */
const BUILT_IN_MESSAGE_CONVERTERS: readonly (new () => MessageConverter)[] = [
  BytesMessageConverter,
  TextMessageConverter,
  JsonMessageConverter,
  FormMessageConverter,
];

export function bindBuiltIns(container: ContainerModuleLoadOptions): void {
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
