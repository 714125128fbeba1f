import type { ReturnValueHandler } from '../handler/return-value-handler.js';
import { ModelAndView } from '../request/model.js';
import type { WebRequest } from '../request/web-request.js';
import { ViewHandler } from '../responses/view-handler.js';
import { receiveFlash } from './flash.js';

/** Shows a view its flash attributes, whether or not the handler took the model. */
export class FlashViewHandler implements ReturnValueHandler {
  supportsReturnValue(value: unknown): boolean {
    return value instanceof ModelAndView;
  }

  async handleReturnValue(view: ModelAndView, request: WebRequest): Promise<void> {
    await receiveFlash(request);
    await request.answering.services.get(ViewHandler).handleReturnValue(view, request);
  }
}
