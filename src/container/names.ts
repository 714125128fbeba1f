import type { ServiceIdentifier } from 'inversify';
import type { Binding } from './inversify-internals.js';

export function nameOfService(identifier: ServiceIdentifier): string {
  if (typeof identifier === 'function') return identifier.name;
  return typeof identifier === 'symbol'
    ? (identifier.description ?? '').replace('koa-argument-resolvers/', '')
    : identifier;
}

export function nameOfBinding(binding: Binding): string {
  return nameOfService(binding.type === 'Instance' ? binding.implementationType : binding.serviceIdentifier);
}
