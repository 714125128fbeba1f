import type { ServiceIdentifier } from 'inversify';

/** The container as it stood when a plan was made. Each service is fetched once, whatever its scope. */
export interface Services {
  get<Service>(identifier: ServiceIdentifier<Service>): Service;
  /** Undefined where nothing is bound. */
  find<Service>(identifier: ServiceIdentifier<Service>): Service | undefined;
}

/** One of the services of a kind, with its place among them. */
export interface Ordered<Service> {
  readonly service: Service;
  /** The class that it was registered by, which a rebind does not change. */
  readonly type: unknown;
  readonly name: string;
  readonly priority: number;
  readonly builtIn: boolean;
}

/** A service identifier for an interface, to be exported under the interface's name. */
export function identifierFor<Service>(name: string): ServiceIdentifier<Service> {
  return Symbol.for(`koa-argument-resolvers/${name}`);
}
