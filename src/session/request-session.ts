import type { Context } from 'koa';
import type { Outcome } from '../request/lifecycle.js';
import { RequestState } from '../request/request-state.js';
import type { Sessions, WebRequest } from '../request/web-request.js';
import { HttpSession } from './http-session.js';
import {
  keepCookieThroughError,
  type KoaSession,
  LAZY_SESSION,
  loadedSession,
  requireSessions,
  saveEarly,
  sessionContext,
} from './koa-session.js';

const STATE = new RequestState<RequestSession>();

/** One request's use of its session, which is written back before the response. */
export class RequestSession {
  /** What goes into the session only if the request is answered without an error. */
  readonly updates: (() => unknown)[] = [];
  hasTakenFlash = false;
  readonly #request: WebRequest;
  #session: HttpSession | undefined;

  private constructor(request: WebRequest) {
    this.#request = request;
    request.beforeResponse((outcome) => this.#save(outcome));
  }

  static of(request: WebRequest): RequestSession {
    return STATE.get(request) ?? STATE.set(request, new RequestSession(request));
  }

  async open(): Promise<HttpSession> {
    const { ctx } = this.#request;
    requireSessions(ctx);
    await sessionContext(ctx)[LAZY_SESSION]?.load();
    if (this.#session) return this.#session;
    keepCookieThroughError(ctx);
    return (this.#session = new HttpSession(ctx));
  }

  /** What a handler put into the session stands even if it then throws; what a refused binding did to it does not. */
  async #save(outcome: Outcome): Promise<void> {
    try {
      if (outcome === 'refused' || this.#request.ctx.headerSent) return;
      if (outcome === 'answered') for (const update of this.updates) await update();
      await this.#session?.flush();
    } finally {
      // An exception handler starts from what was saved.
      STATE.set(this.#request, undefined);
    }
  }
}

async function commitNow(ctx: Context, session: KoaSession): Promise<void> {
  await saveEarly(ctx, () => session.manuallyCommit?.());
  // koa-session commits again on its way out, and would throw over headers that have gone.
  const set = ctx.cookies.set.bind(ctx.cookies);
  ctx.cookies.set = (...args) => (ctx.headerSent ? ctx.cookies : set(...args));
}

export const KOA_SESSIONS: Sessions = {
  open: (request) => RequestSession.of(request).open(),
  committerOf(ctx) {
    const session = loadedSession(ctx);
    return session && (() => commitNow(ctx, session));
  },
};
