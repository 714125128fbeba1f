import Negotiator from 'negotiator';
import { tryConvert } from '../binding/conversion/conversion-service.js';
import { LOCALE } from '../binding/conversion/scalars.js';
import type { MaybePromise } from '../promises/maybe-promise.js';
import { TimeZone } from '../request/request-types.js';
import type { WebRequest } from '../request/web-request.js';

/** Finds the signed-in user. By default that is `ctx.state.user`, where koa-passport and koa-jwt leave it. */
export class PrincipalResolver {
  resolvePrincipal(request: WebRequest): unknown {
    return (request.ctx.state as { user?: unknown }).user;
  }
}

/** Finds a request's time zone. Rebind it to any object with this method. */
export abstract class TimeZoneResolver {
  abstract resolveTimeZone(request: WebRequest): MaybePromise<TimeZone>;
}

export function fixedTimeZone(id = 'UTC'): TimeZoneResolver {
  // Made on first use, since it has Intl load its time zone data.
  let zone = id === 'UTC' ? undefined : new TimeZone(id);
  return { resolveTimeZone: () => (zone ??= new TimeZone(id)) };
}

/** Finds a request's locale. Rebind it to any object with this method. */
export abstract class LocaleResolver {
  abstract resolveLocale(request: WebRequest): MaybePromise<Intl.Locale>;
}

export interface LocaleOptions {
  /** The client's wishes are matched against these. Default: any locale. */
  readonly supported?: readonly string[];
  /** Default: the first supported one, or else `en`. */
  readonly default?: string;
}

const WISHES_HEARD = 32;

export function acceptLanguage(options: LocaleOptions = {}): LocaleResolver {
  const supported = options.supported?.map((tag) => new Intl.Locale(tag));
  const fallback = new Intl.Locale(options.default ?? options.supported?.[0] ?? 'en');
  return {
    resolveLocale(request) {
      request.ctx.vary('Accept-Language');
      const header = request.header('accept-language')?.split(',', WISHES_HEARD).join(',') ?? '';
      for (const tag of new Negotiator({ headers: { 'accept-language': header } }).languages()) {
        const wish = tryConvert(LOCALE, tag) as Intl.Locale | undefined;
        const match = wish && (supported ? closest(wish, supported) : wish);
        if (match) return match;
      }
      return fallback;
    },
  };
}

/** The same tag; else the same language and script, and of those the one with no region of its own. */
function closest(wish: Intl.Locale, supported: readonly Intl.Locale[]): Intl.Locale | undefined {
  const sameLanguage = supported.filter(({ language }) => language === wish.language);
  const exact = sameLanguage.find(({ baseName }) => baseName === wish.baseName);
  if (exact || sameLanguage.length < 2) return exact ?? sameLanguage[0];
  const { script } = wish.maximize();
  const sameScript = sameLanguage.filter((locale) => locale.maximize().script === script);
  return sameScript.find(({ region }) => !region) ?? sameScript[0] ?? sameLanguage[0];
}
