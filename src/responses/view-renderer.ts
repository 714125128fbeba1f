import type { ServiceIdentifier } from 'inversify';
import { identifierFor } from '../handler/services.js';
import type { MaybePromise } from '../promises/maybe-promise.js';
import type { WebRequest } from '../request/web-request.js';

/** Turns a `ModelAndView` into a page. Bind one around your template engine; escaping is that engine's job. */
export interface ViewRenderer {
  render(view: string, model: Record<string, unknown>, request: WebRequest): MaybePromise<string>;
}

export const ViewRenderer: ServiceIdentifier<ViewRenderer> = identifierFor('ViewRenderer');
