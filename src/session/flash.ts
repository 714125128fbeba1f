import type { Context } from 'koa';
import type { WebRequest } from '../request/web-request.js';
import { decodeValue, encodeValue } from './codec.js';
import type { HttpSession, StoredFlash } from './http-session.js';
import { hasSessions } from './koa-session.js';
import { RequestSession } from './request-session.js';

// Redirects that are never followed must not fill the session.
const MOST_WAITING = 10;

function currentUrl(ctx: Context): URL | undefined {
  const url = /^https?:/i.test(ctx.originalUrl) ? ctx.originalUrl : `http://request.invalid${ctx.originalUrl}`;
  return URL.canParse(url) ? new URL(url) : undefined;
}

/** Clients differ in what they escape. */
function comparable(path: string): string {
  return path.replace(/%(?!2f|25)([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}

/** The same path, and at least the target's query values. */
function isFor({ target }: StoredFlash, url: URL): boolean {
  const wanted = new URL(url.origin + target);
  if (comparable(wanted.pathname) !== comparable(url.pathname)) return false;
  const sent = new Set([...url.searchParams].map((pair) => JSON.stringify(pair)));
  return [...wanted.searchParams].every((pair) => sent.has(JSON.stringify(pair)));
}

function unexpired(session: HttpSession): StoredFlash[] {
  return session.flash.filter(({ expires }) => expires > Date.now());
}

export function saveFlash(
  session: HttpSession,
  ctx: Context,
  location: string,
  attributes: ReadonlyMap<string, unknown>,
  lifeMillis: number,
): void {
  const base = currentUrl(ctx);
  if (!base || !URL.canParse(location, base.href)) return;
  const { host, pathname, search } = new URL(location, base);
  if (host !== base.host && host !== ctx.host.toLowerCase().replace(/:(80|443)$/, '')) return;
  const flash = {
    target: pathname + search,
    expires: Date.now() + lifeMillis,
    attributes: encodeValue(Object.fromEntries(attributes)),
  };
  session.flash = [...unexpired(session), flash].slice(-MOST_WAITING);
}

/** Removes the attributes that wait for this request, and returns them. Of several, the closest target wins. */
function takeFlash(session: HttpSession, ctx: Context): Record<string, unknown> {
  const url = session.flash.length > 0 ? currentUrl(ctx) : undefined;
  if (!url) return {};
  const waiting = unexpired(session);
  const [mine] = waiting.filter((flash) => isFor(flash, url)).sort((a, b) => b.target.length - a.target.length);
  session.flash = waiting.filter((flash) => flash !== mine);
  return mine ? (decodeValue(mine.attributes) as Record<string, unknown>) : {};
}

/** Puts the flash attributes that wait for this request into its model, where those names are still free. */
export async function receiveFlash(request: WebRequest): Promise<void> {
  const state = hasSessions(request.ctx) ? RequestSession.of(request) : undefined;
  if (!state || state.hasTakenFlash) return;
  state.hasTakenFlash = true;
  const { model } = request;
  for (const [name, value] of Object.entries(takeFlash(await state.open(), request.ctx))) {
    if (!model.has(name)) model.set(name, value);
  }
}
