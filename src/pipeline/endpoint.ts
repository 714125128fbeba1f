import type { Context, Next } from 'koa';
import type { LiveContainer } from '../handler/settings.js';
import { Plan, type PlanSubject } from './plan.js';

/** A handler as Koa middleware. It plans again once the container has changed. */
export class Endpoint {
  readonly subject: PlanSubject;
  readonly serve: (ctx: Context, next: Next) => unknown;
  readonly #container: LiveContainer;
  #plan: Plan | undefined;

  constructor(subject: PlanSubject, container: LiveContainer) {
    this.subject = subject;
    this.#container = container;
    this.serve = (ctx) => this.plan().handle(ctx);
  }

  /** Throws a `DeclarationError` while the handler cannot be served. */
  plan(): Plan {
    if (this.#plan?.services !== this.#container.services) this.#plan = new Plan(this.subject, this.#container);
    return this.#plan;
  }
}
