import type { ArgumentResolver } from '../handler/argument-resolver.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import { SETTINGS } from '../handler/settings.js';
import type { WebRequest } from '../request/web-request.js';
import { REDIRECT_ATTRIBUTES, RedirectAttributes } from '../responses/redirect.js';
import { saveFlash } from './flash.js';
import { RequestSession } from './request-session.js';

/** @example save(attributes: RedirectAttributes) */
export class RedirectAttributesResolver implements ArgumentResolver {
  supportsParameter(parameter: MethodParameter): boolean {
    return parameter.isPlain(RedirectAttributes);
  }

  resolveArgument({ services }: MethodParameter, request: WebRequest): unknown {
    return REDIRECT_ATTRIBUTES.get(request) ?? start(request, services.get(SETTINGS).flashMillis);
  }
}

function start(request: WebRequest, flashMillis: number): RedirectAttributes {
  const attributes = REDIRECT_ATTRIBUTES.set(request, new RedirectAttributes());
  // "Saved" must not go along with an exception handler's redirect.
  request.lifecycle.onFailure(() => REDIRECT_ATTRIBUTES.set(request, undefined));
  RequestSession.of(request).updates.push(async () => {
    const { ctx } = request;
    const { flashAttributes } = attributes;
    const location = ctx.res.getHeader('location');
    if (flashAttributes.size === 0 || typeof location !== 'string' || ctx.status < 300 || ctx.status >= 400) return;
    saveFlash(await request.session(), ctx, location, flashAttributes, flashMillis);
  });
  return attributes;
}
