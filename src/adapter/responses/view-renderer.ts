import type { ServiceIdentifier } from 'inversify';
import { identifierFor } from '../../handler/services.js';
import type { MaybePromise } from '../../http/maybe-promise.js';
import type { WebRequest } from '../../http/web-request.js';

/** Turns a `ModelAndView` into a page. Bind one around your template engine; escaping is that engine's job. */
export interface ViewRenderer {
  render(view: string, model: Record<string, unknown>, request: WebRequest): MaybePromise<string>;
}

export const ViewRenderer: ServiceIdentifier<ViewRenderer> = identifierFor('ViewRenderer');
