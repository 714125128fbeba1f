import type Koa from 'koa';
import type { Context, Middleware } from 'koa';
import { createSession } from 'koa-session';
import { misdeclared } from '../errors/declaration-error.js';
import { ignore } from '../promises/maybe-promise.js';
import {
  checkCookieSize,
  keepCookieThroughError,
  type KoaSession,
  LAZY_SESSION,
  requireSessions,
  type SessionData,
  sessionContext,
} from './koa-session.js';

/** koa-session's store contract. `maxAge` is in milliseconds. */
export interface SessionStore {
  get(key: string): Promise<unknown>;
  set(key: string, data: unknown, maxAge: number | 'session'): Promise<void>;
  destroy(key: string): Promise<void>;
}

export interface SessionOptions {
  /** Default: none, which keeps the data in the signed cookie. */
  readonly store?: SessionStore;
  /** The cookie's name. Default: `koa.sess`. */
  readonly key?: string;
  /** Milliseconds, or `session` to end with the browser's. Default: one day. */
  readonly maxAge?: number | 'session';
  /** Saves a session on every use, which puts off its end. Default: false. */
  readonly rolling?: boolean;
  /** Default: `lax`. */
  readonly sameSite?: 'strict' | 'lax' | 'none';
  /** Default: whether the request came over HTTPS. */
  readonly secure?: boolean;
  readonly path?: string;
  readonly domain?: string;
}

const DAY_MILLIS = 24 * 3600 * 1000;

/** For middleware that saves `ctx.session` itself, as Passport does: only such a save leaves no `maxAge`. */
function beforeSave(ctx: Context): void {
  sessionContext(ctx).sessionOptions!.maxAge ??= 'session';
}

/** koa-session, set up so that only a request that needs its session goes to the store. */
export function sessions(app: Koa, options: SessionOptions = {}): Middleware {
  if (!app.keys || (Array.isArray(app.keys) && (app.keys.length === 0 || !app.keys.every(Boolean)))) {
    throw misdeclared(
      'Sessions are signed, and app.keys has no secret',
      'Set app.keys to a list of long random secrets',
    );
  }
  const key = options.key ?? 'koa.sess';
  const encode = (data: SessionData): string => {
    const encoded = Buffer.from(JSON.stringify(data)).toString('base64');
    checkCookieSize(key, encoded);
    return encoded;
  };
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  const settings = { sameSite: 'lax', maxAge: DAY_MILLIS, ...given, key, encode, beforeSave, autoCommit: false };
  const fetchSession = createSession(settings as Parameters<typeof createSession>[0], app) as Middleware;
  const pending = new WeakSet<Context>();
  const used = watchSessionUse(app, pending);

  return async (ctx, next) => {
    if (options.store) {
      let loading: Promise<void> | undefined;
      const load = async (): Promise<void> => {
        await fetchSession(ctx, async () => {});
        pending.delete(ctx);
      };
      pending.add(ctx);
      sessionContext(ctx)[LAZY_SESSION] = {
        get loaded() {
          return !pending.has(ctx);
        },
        load: () => (loading ??= load()),
      };
    }
    const commit = async (): Promise<void> => {
      if (!ctx.headerSent) await used.get(ctx)?.manuallyCommit();
    };
    try {
      await next();
    } catch (error) {
      if (used.has(ctx)) keepCookieThroughError(ctx);
      await commit().catch(ignore);
      throw error;
    }
    await commit();
  };
}

/**
 * Notes each request's session object, through which it can be committed even after `ctx.session = null`, and refuses
 * a use before the store was read, which would replace the user's session with an empty one.
 */
function watchSessionUse(app: Koa, pending: WeakSet<Context>): WeakMap<Context, KoaSession> {
  const used = new WeakMap<Context, KoaSession>();
  const original = Object.getOwnPropertyDescriptor(app.context, 'session')!;
  function get(this: Context): KoaSession | null {
    if (pending.has(this)) {
      throw misdeclared('ctx.session was used before it was read from its store', 'Call await loadSession(ctx) first');
    }
    const session = original.get!.call(this) as KoaSession | null;
    if (session) used.set(this, session);
    return session;
  }
  function set(this: Context, value: unknown): void {
    get.call(this);
    original.set!.call(this, value);
  }
  Object.defineProperty(app.context, 'session', { get, set, configurable: true });
  return used;
}

/** Makes `ctx.session` ready for middleware that uses it directly. Handlers' parameters do this themselves. */
export async function loadSession(ctx: Context): Promise<void> {
  requireSessions(ctx);
  await sessionContext(ctx)[LAZY_SESSION]?.load();
}
