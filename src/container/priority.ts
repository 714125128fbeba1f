import type { Class } from '../handler/metadata.js';

/** The built-in resolvers' priorities. Lower numbers are asked first, so `RequestHeader - 1` comes just before it. */
export const ResolverPriority = Object.freeze({
  RequestParam: 100,
  RequestParamMap: 200,
  PathVariable: 300,
  PathVariableMap: 400,
  MatrixVariable: 500,
  MatrixVariableMap: 600,
  ModelAttribute: 700,
  RequestBody: 800,
  RequestPart: 900,
  RequestHeader: 1000,
  RequestHeaderMap: 1100,
  CookieValue: 1200,
  Value: 1300,
  SessionAttribute: 1400,
  RequestAttribute: 1500,
  RequestType: 1600,
  ResponseType: 1700,
  HttpEntity: 1800,
  RedirectAttributes: 1900,
  Model: 2000,
  ModelMap: 2100,
  Errors: 2200,
  SessionStatus: 2300,
  UriComponentsBuilder: 2400,
  /** The default for whatever you bind. */
  Custom: 2450,
  ImplicitParam: 2500,
  ImplicitModel: 2600,
});

const priorities = new WeakMap<object, number>();

/** Orders a resolver, an interceptor, a return value handler, a converter or advice. Lower numbers come first; ties go by binding order. */
export function Priority(priority: number): (type: Class) => void {
  return (type) => void priorities.set(type, checkPriority(priority));
}

export function checkPriority(priority: number): number {
  if (typeof priority === 'number' && !Number.isNaN(priority)) return priority;
  throw new TypeError(`A priority is a number, not ${String(priority)}.`);
}

/** A subclass keeps its parent's. */
export function priorityOf(type: unknown): number | undefined {
  return typeof type === 'function' ? (priorities.get(type) ?? priorityOf(Reflect.getPrototypeOf(type))) : undefined;
}
