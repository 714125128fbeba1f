import type { DefaultContext, DefaultState, Middleware } from 'koa';
import type { Limits } from '../http/limits.js';
import { type Class, classMetadata, methodMetadata } from './metadata.js';

type OneOrMore = string | readonly string[];

export interface MappingOptions {
  /** Request types that the handler takes, such as `application/json` or `text/*`. Others get 415. */
  readonly consumes?: OneOrMore;
  /** Response types that the handler gives. A request that accepts none of them gets 406. */
  readonly produces?: OneOrMore;
  /** Overrides the module's limits for this route. */
  readonly limits?: Partial<Limits>;
  /** For OpenAPI: the type of the response body, written as a parameter's type is. */
  readonly returns?: unknown;
  /** For OpenAPI. */
  readonly summary?: string;
}

export interface RequestMappingOptions extends MappingOptions {
  /** Default: every method. */
  readonly method?: OneOrMore;
}

export interface Mapping extends Pick<MappingOptions, 'limits' | 'returns' | 'summary'> {
  readonly paths: readonly string[];
  /** Empty for every method. */
  readonly methods: readonly string[];
  readonly consumes: readonly string[];
  readonly produces: readonly string[];
}

export type HandlerDecorator = (target: object, key: string | symbol, descriptor: PropertyDescriptor) => void;
export type ControllerDecorator = (controller: Class) => void;
export type MappingDecorator = (path?: OneOrMore, options?: MappingOptions) => HandlerDecorator;

const listOf = (value: OneOrMore | undefined): string[] => [value ?? []].flat();

/** Marks a controller, with the path or paths that its handlers' paths begin with. */
export function RestController(path?: OneOrMore): ControllerDecorator {
  return (controller) => {
    const metadata = classMetadata(controller.prototype as object);
    if (path !== undefined) metadata.paths = listOf(path);
  };
}

export function RequestMapping(path: OneOrMore = '', options: RequestMappingOptions = {}): HandlerDecorator {
  return (target, key) => {
    methodMetadata(target, key).mappings.unshift({
      ...options,
      paths: listOf(path),
      methods: listOf(options.method).map((method) => method.toUpperCase()),
      consumes: listOf(options.consumes).map((type) => type.split(';')[0]!.trim().toLowerCase()),
      produces: listOf(options.produces),
    });
  };
}

function mappingFor(method: string): MappingDecorator {
  return (path, options) => RequestMapping(path, { ...options, method });
}

/** Also answers HEAD, unless a `@HeadMapping` does. */
export const GetMapping: MappingDecorator = mappingFor('GET');
export const HeadMapping: MappingDecorator = mappingFor('HEAD');
export const PostMapping: MappingDecorator = mappingFor('POST');
export const PutMapping: MappingDecorator = mappingFor('PUT');
export const PatchMapping: MappingDecorator = mappingFor('PATCH');
export const DeleteMapping: MappingDecorator = mappingFor('DELETE');
export const OptionsMapping: MappingDecorator = mappingFor('OPTIONS');

/** The status of the handler's response, unless what it returns has its own. */
export function ResponseStatus(status: number): HandlerDecorator {
  return (target, key) => {
    methodMetadata(target, key).status = status;
  };
}

/** Runs Koa middleware before a controller's or a method's arguments are resolved, top to bottom. */
export function UseMiddleware<State = DefaultState, Custom = DefaultContext>(
  ...middleware: Middleware<State, Custom>[]
): ControllerDecorator & HandlerDecorator {
  return (target: object, key?: string | symbol) => {
    const owner =
      key === undefined ? classMetadata((target as Class).prototype as object) : methodMetadata(target, key);
    owner.middleware.unshift(...(middleware as unknown as Middleware[]));
  };
}

/** Keeps these model attributes in the session between a controller's requests, until `SessionStatus` ends them. */
export function SessionAttributes(...names: string[]): ControllerDecorator {
  return (controller) => {
    classMetadata(controller.prototype as object).sessionAttributes = names;
  };
}
