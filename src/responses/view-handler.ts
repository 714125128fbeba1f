import { misdeclared } from '../errors/declaration-error.js';
import type { ReturnValueHandler } from '../handler/return-value-handler.js';
import { CONVERTED_PATH_VARIABLES, ModelAndView } from '../request/model.js';
import type { WebRequest } from '../request/web-request.js';
import { ViewRenderer } from './view-renderer.js';

/** @example return new ModelAndView('order', { order }) */
export class ViewHandler implements ReturnValueHandler {
  supportsReturnValue(value: unknown): boolean {
    return value instanceof ModelAndView;
  }

  async handleReturnValue({ view, model, status }: ModelAndView, request: WebRequest): Promise<void> {
    const renderer = request.answering.services.find(ViewRenderer);
    if (!renderer) {
      throw misdeclared(
        `The view '${view}' was returned, and nothing renders views`,
        'Bind a ViewRenderer in the container',
      );
    }
    for (const [name, value] of Object.entries(model)) request.model.set(name, value);
    const pathVariables = CONVERTED_PATH_VARIABLES.get(request) ?? [];
    const page = await renderer.render(view, Object.fromEntries([...pathVariables, ...request.model]), request);
    const { ctx } = request;
    if (status !== undefined) ctx.status = status;
    if (!ctx.type) ctx.type = 'html';
    ctx.body = page;
  }
}
