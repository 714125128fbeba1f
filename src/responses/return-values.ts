import type { Context } from 'koa';
import { MessageConverters } from '../messages/message-converter.js';
import { misdeclared } from '../errors/declaration-error.js';
import type { Services } from '../handler/services.js';
import { ResponseEntity } from '../request/entities.js';
import type { MaybePromise } from '../promises/maybe-promise.js';
import { ModelAndView } from '../request/model.js';
import { encodeComponent, encodeIllegal } from '../http/url/percent-encoding.js';
import { locationOf, Redirect } from './redirect.js';
import { receiveFlash } from '../session/session-interceptor.js';
import type { WebRequest } from '../request/web-request.js';
import { type BodyWriter, bodyWriterFor } from './body-writer.js';
import { hasOwnStatus, respondEmpty } from './set-body.js';
import { ViewRenderer } from './view-renderer.js';

/** Node throws on a line break or a character beyond Latin-1, which users' text may well have. */
function headerText(name: string, value: string): string {
  return /^(content-)?location$/i.test(name) ? encodeIllegal(value) : value.replace(/[^\t -~]+/g, encodeComponent);
}

/** Makes the response from what a handler returns. */
export class ReturnValues {
  readonly #body: BodyWriter;
  readonly #views: ViewRenderer | undefined;
  readonly #status: number | undefined;

  constructor(services: Services, produces: readonly string[], status: number | undefined) {
    this.#body = bodyWriterFor(services.get(MessageConverters), produces);
    this.#views = services.find(ViewRenderer);
    this.#status = status;
  }

  apply(value: unknown, request: WebRequest): MaybePromise<void> {
    const { ctx } = request;
    if (value === undefined || value === null) return this.#nothing(ctx);
    if (typeof value === 'object') {
      if (value instanceof ResponseEntity) return this.#entity(value, ctx);
      if (value instanceof Redirect) return this.#redirect(value, request);
      if (value instanceof ModelAndView) return this.#view(value, request);
    }
    return this.#body.write(value, ctx);
  }

  #nothing(ctx: Context): void {
    if (ctx.body !== undefined || ctx.respond === false) return;
    if (!hasOwnStatus(ctx)) respondEmpty(ctx, 204);
    else if (ctx.status === this.#status) respondEmpty(ctx, ctx.status);
  }

  #entity({ status, headers, body }: ResponseEntity, ctx: Context): MaybePromise<void> {
    const hasBody = body !== undefined && body !== null;
    if (hasBody) ctx.status = status;
    else respondEmpty(ctx, status);
    for (const [name, value] of Object.entries(headers)) {
      const text = typeof value === 'string' ? headerText(name, value) : value.map((line) => headerText(name, line));
      if (/^set-cookie$/i.test(name)) ctx.append(name, text);
      else ctx.set(name, text);
    }
    return hasBody ? this.#body.write(body, ctx) : undefined;
  }

  #redirect(redirect: Redirect, request: WebRequest): void {
    const location = locationOf(redirect, request.exchange.redirectAttributes, request.pathVariables);
    respondEmpty(request.ctx, redirect.status);
    request.ctx.set('Location', location);
  }

  async #view({ view, model, status }: ModelAndView, request: WebRequest): Promise<void> {
    if (!this.#views) {
      throw misdeclared(
        `The view '${view}' was returned, and nothing renders views`,
        'Bind a ViewRenderer in the container',
      );
    }
    await receiveFlash(request);
    for (const [name, value] of Object.entries(model)) request.model.set(name, value);
    const pathVariables = request.exchange.convertedPathVariables ?? [];
    const page = await this.#views.render(view, Object.fromEntries([...pathVariables, ...request.model]), request);
    const { ctx } = request;
    if (status !== undefined) ctx.status = status;
    if (!ctx.type) ctx.type = 'html';
    ctx.body = page;
  }
}
