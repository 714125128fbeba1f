import type { ServiceIdentifier } from 'inversify';
import type { Class } from './metadata.js';
import { identifierFor, type Services } from './services.js';
import type { Limits } from '../http/limits.js';
import type { MaybePromise } from '../promises/maybe-promise.js';

export interface Settings {
  readonly limits: Limits;
  readonly uploadDirectory: string;
  readonly ignoreCase: boolean;
  readonly ignoreTrailingSlash: boolean;
  readonly throwClientErrors: boolean;
  readonly flashMillis: number;
}

export const SETTINGS: ServiceIdentifier<Settings> = identifierFor('settings');
export const CONTROLLERS: ServiceIdentifier<readonly Class[]> = identifierFor('controllers');

/** The container, as the adapter needs it. */
export interface LiveContainer {
  /** Replaced by a new object whenever the container changes. */
  readonly services: Services;
  /** The listener is called soon after a change, and before the next request. */
  onChange(listener: () => void): void;
  /** Gives instances in the scope of the controller's binding. */
  providerOf(controller: Class): () => MaybePromise<object>;
}
