import type { HandlerInterceptor } from '../handler/handler-interceptor.js';
import type { HandlerMethod } from '../handler/handler-method.js';
import type { WebRequest } from '../request/web-request.js';
import { receiveFlash } from './flash.js';
import { RequestSession } from './request-session.js';
import { SESSION_STATUS } from './session-status.js';

/** Starts the model with the flash attributes and a controller's `@SessionAttributes`, and keeps the latter. */
export class SessionInterceptor implements HandlerInterceptor {
  supportsHandler({ route }: HandlerMethod): boolean {
    return route.sessionAttributes.length > 0 || route.showsModel === true;
  }

  async intercept({ route }: HandlerMethod, request: WebRequest, next: () => Promise<unknown>): Promise<unknown> {
    await receiveFlash(request);
    if (route.sessionAttributes.length > 0) await lendAttributes(request, route.sessionAttributes);
    return next();
  }
}

async function lendAttributes(request: WebRequest, names: readonly string[]): Promise<void> {
  const session = await request.session();
  const { model } = request;
  for (const name of names) {
    const value = session.getAttribute(name);
    if (value !== undefined && !model.has(name)) model.set(name, value);
  }
  RequestSession.of(request).updates.push(() => {
    // Storing would carry the last user's data into the session that follows a sign-out.
    if (session.wasInvalidated) return;
    for (const name of names) {
      if (SESSION_STATUS.get(request)?.isComplete()) session.removeAttribute(name);
      else if (model.has(name)) session.setAttribute(name, model.get(name));
    }
  });
}
