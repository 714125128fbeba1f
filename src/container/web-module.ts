import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { ContainerModule, type ContainerModuleLoadOptions, type Newable } from 'inversify';
import { ParameterNameDiscoverer } from '../handler/parameter-names.js';
import { type JsonOptions, SESSIONS, SETTINGS, type Settings } from '../handler/settings.js';
import { DEFAULT_LIMITS, type Limits, overrideLimits } from '../http/limits.js';
import { ProblemRenderer } from '../pipeline/problems.js';
import {
  acceptLanguage,
  fixedTimeZone,
  type LocaleOptions,
  LocaleResolver,
  PrincipalResolver,
  TimeZoneResolver,
} from '../resolvers/request-services.js';
import { KOA_SESSIONS } from '../session/request-session.js';
import type { Environment, PropertyLayer } from '../values/properties.js';
import { bindAdapter } from './bind-adapter.js';
import { bindValues } from './bind-values.js';
import { bindBuiltIns } from './built-ins.js';
import { bindWebRequest } from './per-request/bind-per-request.js';
import { bindController } from './registration.js';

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
    bindValues(bind, options.properties ?? [], options.environment ?? process.env);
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

function bindRequestServices({ bind }: ContainerModuleLoadOptions, options: WebModuleOptions): void {
  bind(ParameterNameDiscoverer).toConstantValue(new ParameterNameDiscoverer());
  bind(SESSIONS).toConstantValue(KOA_SESSIONS);
  bind(ProblemRenderer).toConstantValue(new ProblemRenderer());
  bind(PrincipalResolver).toConstantValue(new PrincipalResolver());
  bind(LocaleResolver).toConstantValue(acceptLanguage(options.locale));
  bind(TimeZoneResolver).toConstantValue(fixedTimeZone(options.timeZone));
}
