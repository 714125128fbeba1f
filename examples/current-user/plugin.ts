import { ContainerModule, inject, injectable } from 'inversify';
import {
  type ArgumentResolver,
  bindResolver,
  createParameterDecorator,
  type MethodParameter,
  RequestError,
  type WebRequest,
} from 'koa-argument-resolvers';
import type { OperationDescription } from 'koa-argument-resolvers/openapi';

export interface User {
  readonly id: number;
  readonly role: string;
}

/** The application binds its own. */
export abstract class UserRepository {
  abstract findByToken(token: string): Promise<User | undefined>;
}

export const CurrentUser = createParameterDecorator<User>('CurrentUser');

@injectable()
export class CurrentUserResolver implements ArgumentResolver {
  constructor(@inject(UserRepository) private readonly users: UserRepository) {}

  supportsParameter(parameter: MethodParameter): boolean {
    return parameter.hasDecorator(CurrentUser);
  }

  async resolveArgument(_parameter: MethodParameter, request: WebRequest): Promise<User> {
    const token = /^Bearer (\S+)$/i.exec(request.header('authorization') ?? '')?.[1];
    const user = token && (await this.users.findByToken(token));
    if (user) return user;
    const expected = 'a known bearer token';
    throw new RequestError(
      { source: 'header', name: 'Authorization', code: 'unauthorized', expected, message: `must be ${expected}` },
      { status: 401, headers: { 'WWW-Authenticate': 'Bearer' } },
    );
  }

  // Optional: this gives each operation that takes the user its security and its 401 in OpenAPI.
  describeOperation(): OperationDescription {
    return {
      security: 'bearer',
      securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } },
      responses: { 401: { description: 'The token is missing or unknown.', headers: { 'WWW-Authenticate': String } } },
    };
  }
}

/** A plugin is a container module: `load` adds it, and `unload` takes it away. */
export const currentUserPlugin = new ContainerModule((module) => bindResolver(module, CurrentUserResolver));
