import type { WebRequest } from '../request/web-request.js';
import {
  createNamedValueDecorator,
  type NamedValue,
  type NamedValueDecorator,
} from './named-value/named-value-decorator.js';
import { NamedValueResolver } from './named-value/named-value-resolver.js';

export interface CookieValueOptions {
  /** Takes the cookie only if its signature by `app.keys` holds. Default: false. */
  readonly signed?: boolean;
}

/**
 * A cookie, percent-decoded.
 *
 * @example home(@CookieValue('theme', { defaultValue: 'light' }) theme: string)
 */
export const CookieValue: NamedValueDecorator<CookieValueOptions> = createNamedValueDecorator('CookieValue');

export class CookieValueResolver extends NamedValueResolver<CookieValueOptions> {
  protected readonly decorator = CookieValue;
  protected readonly source: string = 'cookie';
  protected override readonly location = 'cookie';

  protected lookUp(name: string, request: WebRequest, { options }: NamedValue<CookieValueOptions>): unknown {
    return request.cookie(name, options);
  }
}
