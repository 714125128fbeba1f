import { RequestState } from './request-state.js';

/** What a view is rendered with. It starts with the session attributes, flash attributes and model attributes. */
export class Model extends Map<string, unknown> {
  addAttribute(name: string, value: unknown): this {
    return this.set(name, value);
  }

  toJSON(): Record<string, unknown> {
    return Object.fromEntries(this);
  }
}

/** A return value that the bound `ViewRenderer` turns into a page. */
export class ModelAndView {
  readonly view: string;
  readonly model: Readonly<Record<string, unknown>>;
  readonly status: number | undefined;

  constructor(view: string, model: Readonly<Record<string, unknown>> = {}, status?: number) {
    this.view = view;
    this.model = model;
    this.status = status;
  }
}

/** Path variables as the handler received them, which a view is given beside the model. */
export const CONVERTED_PATH_VARIABLES = new RequestState<[name: string, value: unknown][]>();
