import type { Context } from 'koa';
import { misdeclared } from '../errors/declaration-error.js';
import { refusals } from '../errors/faults.js';

export type SessionData = Record<string, unknown>;

/** `ctx.session`, as koa-session makes it. */
export interface KoaSession extends SessionData {
  readonly externalKey?: string;
  toJSON(): SessionData;
  manuallyCommit(): Promise<void>;
  regenerate(): Promise<void>;
}

/** Left on the context by `sessions()`, which goes to its store only when asked. */
export interface LazySession {
  readonly loaded: boolean;
  load(): Promise<void>;
}

export const LAZY_SESSION = Symbol('lazy session');

export interface SessionContext {
  session: KoaSession | SessionData | null;
  /** This request's own copy. */
  readonly sessionOptions?: { readonly key: string; maxAge?: number | 'session'; encode(data: SessionData): string };
  [LAZY_SESSION]?: LazySession;
}

// Browsers drop a cookie whose name and value are longer than this, and tell nobody.
const COOKIE_BYTES = 4096;
const YEAR_MILLIS = 365 * 24 * 3600 * 1000;

export function sessionContext(ctx: Context): SessionContext {
  return ctx as unknown as SessionContext;
}

export function hasSessions(ctx: Context): boolean {
  return 'session' in ctx;
}

export function requireSessions(ctx: Context): void {
  if (hasSessions(ctx)) return;
  throw misdeclared(
    'This handler needs a session, and the application has none',
    "Set app.keys and add app.use(sessions(app)) before the routes; sessions is in 'koa-argument-resolvers/session'",
  );
}

/** The session, if there is one that does not have to be fetched first. */
export function loadedSession(ctx: Context): KoaSession | undefined {
  const host = sessionContext(ctx);
  if (!hasSessions(ctx) || host[LAZY_SESSION]?.loaded === false) return undefined;
  return (host.session as KoaSession | null) ?? undefined;
}

/** Saves ahead of koa-session, which forgets a `maxAge` of `session` once it has saved, and would give a day next time. */
export async function saveEarly(ctx: Context, save: () => Promise<void> | undefined): Promise<void> {
  const options = sessionContext(ctx).sessionOptions;
  const maxAge = options?.maxAge;
  await save();
  if (options) options.maxAge = maxAge;
}

/** Koa answers an error with none of the headers so far. Without its cookie, a sign-out would be undone. */
export function keepCookieThroughError(ctx: Context): void {
  const { res } = ctx;
  const key = sessionContext(ctx).sessionOptions?.key;
  const isOurs = (line: string): boolean => line.startsWith(`${key}=`) || line.startsWith(`${key}.sig=`);
  const remove = res.removeHeader.bind(res);
  res.removeHeader = (name) => {
    const kept =
      name.toLowerCase() === 'set-cookie' ? [res.getHeader(name) ?? []].flat().map(String).filter(isOurs) : [];
    if (kept.length > 0) res.setHeader(name, kept);
    else remove(name);
  };
}

export function checkCookieSize(key: string, encoded: string): void {
  const size = key.length + 1 + encoded.length;
  if (size > COOKIE_BYTES) throw refusals.sessionTooLarge(size, COOKIE_BYTES);
}

/** Refuses data that koa-session would put into a cookie too large to come back. */
export function checkFits(ctx: Context, data: SessionData): void {
  const options = sessionContext(ctx).sessionOptions;
  if (!options || loadedSession(ctx)?.externalKey) return;
  checkCookieSize(options.key, options.encode({ ...data, _expire: Date.now(), _maxAge: YEAR_MILLIS }));
}
