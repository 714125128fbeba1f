import type { ServiceIdentifier } from 'inversify';
import type { WebRequest } from '../request/web-request.js';
import type { Responses } from './declared-responses.js';
import type { MethodParameter } from './method-parameter.js';
import type { Security, SecurityScheme } from './operation-options.js';
import { identifierFor } from './services.js';

/** Where a parameter stands in a request, for OpenAPI and `explain()`. */
export interface ParameterDescription {
  /** `parameter` is the query or a form; `model` is an object whose fields are parameters. */
  readonly in: 'parameter' | 'query' | 'path' | 'matrix' | 'header' | 'cookie' | 'model' | 'body' | 'part';
  readonly name?: string | undefined;
  /** Default: false. */
  readonly required?: boolean | undefined;
  /** Written as a decorator's `type` is. Default: text. */
  readonly type?: unknown;
  readonly defaultValue?: unknown;
  readonly description?: string | undefined;
  /** The pattern of a date or time. */
  readonly pattern?: string | undefined;
  /** What one text of a list or an object is split on; false for nothing. Default: a comma. */
  readonly separator?: ',' | ' ' | '|' | false | undefined;
  /** Where a model's fields are, unless they say otherwise. Default: among the parameters. */
  readonly from?: 'path' | 'query' | 'form' | 'header' | 'cookie' | undefined;
  /** With `refuse`, the objects in a body or a part admit no other fields than those declared. */
  readonly unknownFields?: 'ignore' | 'refuse' | undefined;
}

/** What a resolver or an interceptor adds to each operation that it has a part in, for OpenAPI. */
export interface OperationDescription {
  readonly parameters?: readonly ParameterDescription[];
  /** Written as a mapping's is. An error status with no type is a problem, such as a `RequestError` gives. */
  readonly responses?: Responses;
  /** Needed besides what the mapping and other plugins ask for. */
  readonly security?: Security;
  /** The schemes that `security` names. One of the same name in the document's options replaces it. */
  readonly securitySchemes?: Readonly<Record<string, SecurityScheme>>;
}

export interface ArgumentResolver {
  /** Asked when a plan is made, not for each request. */
  supportsParameter(parameter: MethodParameter): boolean;

  /** Asked about a parameter that no resolver supports, so that it is taken only where nobody else wants it. */
  supportsLeftOver?(parameter: MethodParameter): boolean;

  /** May return a promise. Throw a `RequestError` for the client's mistake; anything else reaches Koa untouched. */
  resolveArgument(parameter: MethodParameter, request: WebRequest): unknown;

  /** Called once for each parameter taken, when a plan is made. Throw a `DeclarationError` to stop the mount. */
  prepareParameter?(parameter: MethodParameter): void;

  describeParameter?(parameter: MethodParameter): ParameterDescription | undefined;

  describeOperation?(parameter: MethodParameter): OperationDescription | undefined;
}

/** Binding a resolver to this identifier registers it, as `bindResolver` does. */
export const ArgumentResolver: ServiceIdentifier<ArgumentResolver> = identifierFor('ArgumentResolver');
