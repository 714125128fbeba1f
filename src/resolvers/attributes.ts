import type { WebRequest } from '../request/web-request.js';
import { createNamedValueDecorator, type NamedValueDecorator } from './named-value/named-value-decorator.js';
import { NamedValueResolver } from './named-value/named-value-resolver.js';

/**
 * A value from the session.
 *
 * @example profile(@SessionAttribute('user') user: string)
 */
export const SessionAttribute: NamedValueDecorator = createNamedValueDecorator('SessionAttribute');

/**
 * A value that middleware left on `ctx.state`.
 *
 * @example list(@RequestAttribute('tenant') tenant: Tenant)
 */
export const RequestAttribute: NamedValueDecorator = createNamedValueDecorator('RequestAttribute');

export class SessionAttributeResolver extends NamedValueResolver {
  protected readonly decorator = SessionAttribute;
  protected readonly source: string = 'session';
  protected override readonly holdsObjects: boolean = true;

  protected async lookUp(name: string, request: WebRequest): Promise<unknown> {
    return (await request.session()).getAttribute(name);
  }
}

export class RequestAttributeResolver extends NamedValueResolver {
  protected readonly decorator = RequestAttribute;
  protected readonly source: string = 'attribute';
  protected override readonly holdsObjects: boolean = true;

  protected lookUp(name: string, request: WebRequest): unknown {
    const state = request.ctx.state as Record<string, unknown>;
    return Object.hasOwn(state, name) ? state[name] : undefined;
  }
}
