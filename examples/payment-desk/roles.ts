import { createHash } from 'node:crypto';
import { injectable } from 'inversify';
import {
  createHandlerDecorator,
  type HandlerInterceptor,
  type HandlerMethod,
  ResponseStatusError,
  type WebRequest,
} from 'koa-argument-resolvers';
import type { OperationDescription } from 'koa-argument-resolvers/openapi';

export type Role = 'cashier' | 'manager';

/** Lets in staff who have one of these roles. */
export const Roles = createHandlerDecorator<Role[]>('Roles');

const digest = (token: string) => createHash('sha256').update(token).digest('hex');

/** A real desk would ask its identity provider. Tokens are looked up by digest, so the time taken tells nothing. */
export class Staff {
  readonly #roles: Map<string, Role>;

  constructor(tokens: Record<Role, string>) {
    this.#roles = new Map(Object.entries(tokens).map(([role, token]) => [digest(token), role as Role]));
  }

  roleOf(token: string): Role | undefined {
    return this.#roles.get(digest(token));
  }
}

@injectable()
export class RoleGuard implements HandlerInterceptor {
  constructor(private readonly staff: Staff) {}

  supportsHandler(handler: HandlerMethod): boolean {
    return handler.hasDecorator(Roles);
  }

  intercept(handler: HandlerMethod, request: WebRequest, next: () => Promise<unknown>) {
    const token = /^Bearer (\S+)$/i.exec(request.header('authorization') ?? '')?.[1];
    const role = token && this.staff.roleOf(token);
    if (!role) throw new ResponseStatusError(401, 'Send a staff token.', { headers: { 'WWW-Authenticate': 'Bearer' } });
    const allowed = handler.decoratorArguments(Roles)!;
    if (!allowed.includes(role)) throw new ResponseStatusError(403, `This takes a ${allowed.join(' or a ')}.`);
    return next();
  }

  describeOperation(): OperationDescription {
    return {
      security: 'staff',
      securitySchemes: { staff: { type: 'http', scheme: 'bearer' } },
      responses: { 401: { description: 'No staff token was sent.' }, 403: { description: 'The role is not enough.' } },
    };
  }
}
