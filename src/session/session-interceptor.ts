import type { MaybePromise } from '../promises/maybe-promise.js';
import type { WebRequest } from '../request/web-request.js';
import { takeFlash } from './flash.js';
import { hasSessions } from './koa-session.js';

/** Puts the flash attributes that wait for this request into its model, where those names are still free. */
export function receiveFlash(request: WebRequest): MaybePromise<void> {
  if (request.exchange.flashTaken || !hasSessions(request.ctx)) return;
  request.exchange.flashTaken = true;
  return request.session().then((session) => {
    const { model } = request;
    for (const [name, value] of Object.entries(takeFlash(session, request.ctx))) {
      if (!model.has(name)) model.set(name, value);
    }
  });
}

export async function restoreSessionAttributes(request: WebRequest, names: readonly string[]): Promise<void> {
  const session = await request.session();
  for (const name of names) {
    const value = session.getAttribute(name);
    if (value !== undefined && !request.model.has(name)) request.model.set(name, value);
  }
}

export function storeSessionAttributes({ exchange }: WebRequest, names: readonly string[]): void {
  const { session, model, sessionStatus } = exchange;
  // Storing would carry the last user's data into the session that follows a sign-out.
  if (!session || session.wasInvalidated) return;
  for (const name of names) {
    if (sessionStatus?.isComplete()) session.removeAttribute(name);
    else if (model?.has(name)) session.setAttribute(name, model.get(name));
  }
}
