// Everything here is kept for good. api/ records it, and CI compares.

// Set-up
export { KoaHandlerAdapter } from './adapter/koa-handler-adapter.js';
export { bindPerRequest, type PerRequestOptions } from './container/per-request/bind-per-request.js';
export { Priority, ResolverPriority } from './container/priority.js';
export { bindController, bindInterceptor, bindResolver, bindReturnValueHandler } from './container/registration.js';
export { webModule, type WebModuleOptions } from './container/web-module.js';
export { matrixVariables } from './routing/matrix-variables.js';
export type { Limits } from './http/limits.js';

// Controllers
export {
  DeleteMapping,
  GetMapping,
  HeadMapping,
  type MappingOptions,
  OptionsMapping,
  PatchMapping,
  PostMapping,
  PutMapping,
  RequestMapping,
  type RequestMappingOptions,
  ResponseStatus,
  RestController,
  SessionAttributes,
  UseMiddleware,
} from './handler/mapping.js';
export type { CheckedHandlerDecorator } from './handler/checked-return.js';
export type { Responses } from './handler/declared-responses.js';
export type { Security } from './handler/operation-options.js';

// Sources, each with its resolvers
export {
  RequestAttribute,
  RequestAttributeResolver,
  SessionAttribute,
  SessionAttributeResolver,
} from './resolvers/attributes.js';
export { CookieValue, CookieValueResolver } from './resolvers/cookie-value.js';
export { ErrorsResolver } from './resolvers/errors.js';
export { HttpEntityResolver } from './resolvers/http-entity.js';
export { MatrixVariable, MatrixVariableMapResolver, MatrixVariableResolver } from './resolvers/matrix-variable.js';
export { ImplicitModelResolver, ModelAttribute, ModelAttributeResolver } from './resolvers/model-attribute.js';
export { ModelMapResolver, ModelResolver } from './resolvers/model.js';
export { SessionStatus, SessionStatusResolver } from './session/session-status.js';
export { Pageable, PageableDefault } from './resolvers/pageable.js';
export { PathVariable, PathVariableMapResolver, PathVariableResolver } from './resolvers/path-variable.js';
export { RedirectAttributesResolver } from './session/redirect-attributes.js';
export { RequestBody, RequestBodyResolver } from './resolvers/request-body.js';
export { RequestHeader, RequestHeaderMapResolver, RequestHeaderResolver } from './resolvers/request-header.js';
export {
  ImplicitParamResolver,
  RequestParam,
  RequestParamMapResolver,
  RequestParamResolver,
} from './resolvers/request-param.js';
export { RequestPart, RequestPartResolver } from './resolvers/request-part.js';
export { Ctx, RequestTypeResolver } from './resolvers/request-types.js';
export { ResponseTypeResolver } from './responses/takeover/response-types.js';
export { UriComponentsBuilderResolver } from './resolvers/uri-components-builder.js';
export { Value, ValueArgumentResolver } from './resolvers/value.js';

// Types, models and validation
export { BindingResult, Errors, type FieldError } from './binding/binding-result.js';
export { ConversionService } from './binding/conversion/conversion-service.js';
export { Int } from './binding/conversion/numbers.js';
export { UUID } from './binding/conversion/scalars.js';
export { omitOf, partialOf, pickOf } from './binding/derived-types.js';
export { Field, type FieldOptions } from './binding/field.js';
export {
  type CollectionType,
  Converter,
  type Infer,
  mapOf,
  oneOf,
  recordOf,
  setOf,
  type TypeRef,
} from './binding/types.js';
export { type ValidationIssue, Validator } from './binding/validation/validator.js';
export { StoredAs } from './binding/stored-classes.js';
export { Typed } from './resolvers/typing/typed.js';
export { Valid } from './resolvers/typing/valid.js';

// Arguments that are matched by type
export { RequestReader } from './http/body/text-stream.js';
export { HttpEntity, RequestEntity } from './request/entities.js';
export { HttpHeaders } from './http/headers.js';
export { Model } from './request/model.js';
export { MultiValueMap } from './http/multi-value-map.js';
export { MultipartFile } from './http/multipart/multipart-file.js';
export { MultipartRequest } from './http/multipart/multipart-request.js';
export { EarlyHints, HttpMethod, Principal, TimeZone } from './request/request-types.js';
export { RedirectAttributes } from './responses/redirect.js';
export { ResponseWriter } from './responses/takeover/response-stream.js';
export { HttpSession } from './session/http-session.js';
export { UriComponentsBuilder } from './http/url/uri-components-builder.js';
export { WebRequest } from './request/web-request.js';

// Around the handler
export { ControllerAdvice, ExceptionHandler } from './handler/exception-handler.js';
export { createHandlerDecorator } from './handler/handler-decorator.js';
export { HandlerInterceptor } from './handler/handler-interceptor.js';
export type { HandlerMethod } from './handler/handler-method.js';

// Return values
export { ReturnValueHandler } from './handler/return-value-handler.js';
export { ResponseEntity } from './request/entities.js';
export { ModelAndView } from './request/model.js';
export { FileResource } from './responses/files/file-resource.js';
export { ServerSentEvent } from './responses/items/server-sent-event.js';
export { Redirect } from './responses/redirect.js';
export { ViewRenderer } from './responses/view-renderer.js';

// Resolvers of your own
export { ArgumentResolverComposite } from './pipeline/composite.js';
export { ArgumentResolver, type ParameterDescription } from './handler/argument-resolver.js';
export type { MethodParameter } from './handler/method-parameter.js';
export {
  type CheckedDecorator,
  createParameterDecorator,
  type GuardedDecorator,
} from './handler/parameter-decorator.js';
export {
  createNamedValueDecorator,
  type NamedValue,
  type NamedValueDecorator,
  type NamedValueOptions,
} from './resolvers/named-value/named-value-decorator.js';
export { NamedValueResolver } from './resolvers/named-value/named-value-resolver.js';

// Bodies
export {
  BytesMessageConverter,
  FormMessageConverter,
  JsonMessageConverter,
  TextMessageConverter,
} from './messages/built-in-converters.js';
export { MessageConverter } from './messages/message-converter.js';
export type { HttpMessage } from './http/body/http-message.js';
export { RequestBodyAdvice } from './resolvers/message/message-reader.js';

// Properties and expressions
export { type CompiledValue, ExpressionEvaluator } from './values/expression-evaluator.js';
export { Properties, PropertySource } from './values/properties.js';
export { propertyFile } from './values/property-file.js';
export { ValueResolver } from './values/value-resolver.js';

// Further services to rebind
export { ProblemRenderer } from './pipeline/problems.js';
export { ParameterNameDiscoverer } from './handler/parameter-names.js';
export { LocaleResolver, PrincipalResolver, TimeZoneResolver } from './resolvers/request-services.js';

// Faults
export { DeclarationError, type DeclarationFault } from './errors/declaration-error.js';
export { type Fault, RequestError } from './errors/request-error.js';
export { ResponseStatusError } from './errors/response-status-error.js';
