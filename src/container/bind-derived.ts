import type { Bind, ResolutionContext, ServiceIdentifier } from 'inversify';

/** Transient whatever the container's default, so that each plan sees the bindings of its time. */
export function bindDerived<Service>(
  bind: Bind,
  identifier: ServiceIdentifier<Service>,
  build: (context: ResolutionContext) => Service,
): void {
  bind(identifier).toDynamicValue(build).inTransientScope();
}
