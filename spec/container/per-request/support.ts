import { injectable } from 'inversify';
import { bindPerRequest, createParameterDecorator, WebRequest } from 'koa-argument-resolvers';

export const Held = createParameterDecorator('Held');

export const made: Work[] = [];
export const disposed: Work[] = [];

beforeEach(() => {
  made.length = disposed.length = 0;
});

@injectable()
export class Work {
  readonly #user: string | undefined;
  readonly seenBy: string[] = [];

  constructor(request: WebRequest) {
    this.#user = request.header('x-user');
    made.push(this);
  }

  /** Private, so that only the instance itself can answer. */
  get user() {
    if (disposed.includes(this)) throw new Error('It has been disposed.');
    return this.#user;
  }
}

export function bindWork(binder) {
  bindPerRequest(binder, Work, { dispose: (work) => disposed.push(work) });
}

export const as = (user: string) => ({ headers: { 'x-user': user } });
