import type { ServiceIdentifier } from 'inversify';
import type { Class } from './metadata.js';
import { identifierFor, type Ordered, type Services } from './services.js';
import type { Limits } from '../http/limits.js';
import type { MaybePromise } from '../promises/maybe-promise.js';
import type { Sessions, WebRequest } from '../request/web-request.js';

export interface Settings {
  readonly limits: Limits;
  readonly uploadDirectory: string;
  readonly ignoreCase: boolean;
  readonly ignoreTrailingSlash: boolean;
  readonly throwClientErrors: boolean;
  readonly flashMillis: number;
  readonly json: JsonOptions;
}

/** How strictly a parsed body is read. */
export interface JsonOptions {
  /** With false, a value must have its declared JSON type, and null stands only where it is declared. Default: true. */
  readonly coerce?: boolean;
  /** What becomes of a field that the type does not declare. Default: `ignore`. */
  readonly unknownFields?: 'ignore' | 'refuse';
}

export const SETTINGS: ServiceIdentifier<Settings> = identifierFor('settings');
export const CONTROLLERS: ServiceIdentifier<readonly Class[]> = identifierFor('controllers');
/** The `@ControllerAdvice` classes, in order. */
export const ADVICE: ServiceIdentifier<readonly Ordered<Class>[]> = identifierFor('controller advice');
export const SESSIONS: ServiceIdentifier<Sessions> = identifierFor('sessions');

/** A class that is bound per request, with the controllers and plugins that inject it. */
export interface PerRequestListing {
  readonly name: string;
  readonly isDisposed: boolean;
  readonly neededBy: readonly string[];
}

export const PER_REQUEST: ServiceIdentifier<readonly PerRequestListing[]> = identifierFor('per-request services');

/** Gives an instance in the scope of its class's binding. */
export type Provider = (request: WebRequest) => MaybePromise<object>;

/** The container, as the adapter needs it. */
export interface LiveContainer {
  /** Replaced by a new object whenever the container changes. */
  readonly services: Services;
  /** The listener is called soon after a change, and before the next request. */
  onChange(listener: () => void): void;
  providerOf(controller: Class): Provider;
}
