import type { DefaultContext, DefaultState, Middleware } from 'koa';
import type { Limits } from '../http/limits.js';
import type { CheckedHandlerDecorator } from './checked-return.js';
import type { Responses } from './declared-responses.js';
import { type Class, classMetadata, metadataAt, methodMetadata } from './metadata.js';
import type { OperationOptions } from './operation-options.js';

type OneOrMore = string | readonly string[];

export interface MappingOptions extends OperationOptions {
  /** Request types that the handler takes, such as `application/json` or `text/*`. Others get 415. */
  readonly consumes?: OneOrMore;
  /** Response types that the handler gives. A request that accepts none of them gets 406. */
  readonly produces?: OneOrMore;
  /** Conditions on the query, all of which must hold: `name`, `!name`, `name=value` or `name!=value`. */
  readonly params?: OneOrMore;
  /** Conditions on headers, written as those on the query are. */
  readonly headers?: OneOrMore;
  /** Overrides the module's limits for this route. */
  readonly limits?: Partial<Limits>;
  /** What the handler answers with, by status. Only the fields that a status's type declares are sent. */
  readonly responses?: Responses;
  /** For OpenAPI alone: the type of the response body, written as a parameter's type is. */
  readonly returns?: unknown;
}

export interface RequestMappingOptions extends MappingOptions {
  /** Default: every method. */
  readonly method?: OneOrMore;
}

export interface Mapping extends Omit<MappingOptions, 'consumes' | 'produces' | 'params' | 'headers'> {
  readonly paths: readonly string[];
  /** Empty for every method. */
  readonly methods: readonly string[];
  readonly consumes: readonly string[];
  readonly produces: readonly string[];
  readonly params: readonly string[];
  readonly headers: readonly string[];
}

export type HandlerDecorator = (target: object, key: string | symbol, descriptor: PropertyDescriptor) => void;
export type ControllerDecorator = (controller: Class) => void;
export type MappingDecorator = <const Declared extends Responses = Responses>(
  path?: OneOrMore,
  options?: MappingOptions & { readonly responses?: Declared },
) => CheckedHandlerDecorator<Declared>;

const listOf = (value: OneOrMore | undefined): string[] => [value ?? []].flat();

/** Marks a controller, with the path or paths that its handlers' paths begin with, and their default options. */
export function RestController(path?: OneOrMore, options?: MappingOptions): ControllerDecorator {
  return (controller) => {
    if (path !== undefined) setPaths(controller, listOf(path));
    if (options) addDefaults(controller, mappingOf(path ?? '', options));
  };
}

function addDefaults(controller: Class, mapping: Mapping): void {
  const metadata = classMetadata(controller.prototype as object);
  metadata.mapping = metadata.mapping ? merge(mapping, metadata.mapping) : mapping;
}

function setPaths(controller: Class, paths: readonly string[]): void {
  const metadata = classMetadata(controller.prototype as object);
  if (metadata.paths && metadata.mapping) {
    throw new TypeError(`${controller.name} has a path in both @RestController and @RequestMapping. Keep one.`);
  }
  metadata.paths = paths;
}

function mappingOf(path: OneOrMore, options: RequestMappingOptions): Mapping {
  // A class has no entries, so nothing would be enforced.
  if (typeof options.responses === 'function') throw new TypeError('responses is by status, as in { 200: User }.');
  return {
    ...options,
    paths: listOf(path),
    methods: listOf(options.method).map((method) => method.toUpperCase()),
    consumes: listOf(options.consumes).map((type) => type.split(';')[0]!.trim().toLowerCase()),
    produces: listOf(options.produces),
    params: listOf(options.params),
    headers: listOf(options.headers),
  };
}

/** On a method: routes it. On a class: the path that its handlers' paths begin with, and their default options. */
export function RequestMapping<const Declared extends Responses = Responses>(
  path: OneOrMore = '',
  options: RequestMappingOptions & { readonly responses?: Declared } = {},
): ControllerDecorator & CheckedHandlerDecorator<Declared> {
  return (target: object, key?: string | symbol) => {
    const mapping = mappingOf(path, options);
    if (key !== undefined) return void methodMetadata(target, key).mappings.unshift(mapping);
    addDefaults(target as Class, mapping);
    if (path !== '') setPaths(target as Class, mapping.paths);
  };
}

/** A class's options are its methods' defaults, but for those that name or explain one operation. */
export function inheritMapping(own: Mapping, shared: Mapping): Mapping {
  const defaults = Object.entries(shared).filter(([name]) => !['operationId', 'summary', 'description'].includes(name));
  return merge(own, Object.fromEntries(defaults) as Mapping);
}

/** Options replace the shared ones, except that conditions, limits and responses add up. */
function merge(own: Mapping, shared: Mapping): Mapping {
  const given = Object.entries(own).filter(([, value]) => value !== undefined);
  return {
    ...shared,
    ...Object.fromEntries(given),
    methods: own.methods.length > 0 ? own.methods : shared.methods,
    consumes: own.consumes.length > 0 ? own.consumes : shared.consumes,
    produces: own.produces.length > 0 ? own.produces : shared.produces,
    params: [...shared.params, ...own.params],
    headers: [...shared.headers, ...own.headers],
    limits: { ...shared.limits, ...own.limits },
    responses: { ...shared.responses, ...own.responses },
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

/** On a method: its response's status, unless what it returns has its own. On an error class: its problem's status. */
export function ResponseStatus(status: number): ControllerDecorator & HandlerDecorator {
  return (target: object, key?: string | symbol) => {
    metadataAt(target, key).status = status;
  };
}

/** Runs Koa middleware before a controller's or a method's arguments are resolved, top to bottom. */
export function UseMiddleware<State = DefaultState, Custom = DefaultContext>(
  ...middleware: Middleware<State, Custom>[]
): ControllerDecorator & HandlerDecorator {
  return (target: object, key?: string | symbol) => {
    metadataAt(target, key).middleware.unshift(...(middleware as unknown as Middleware[]));
  };
}

/** Keeps these model attributes in the session between a controller's requests, until `SessionStatus` ends them. */
export function SessionAttributes(...names: string[]): ControllerDecorator {
  return (controller) => {
    classMetadata(controller.prototype as object).sessionAttributes = names;
  };
}
