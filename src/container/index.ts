export { Priority, ResolverPriority } from './priority.js';
export { bindController, bindInterceptor, bindResolver, bindReturnValueHandler } from './registration.js';
export { webModule, type WebModuleOptions } from './web-module.js';
export { bindPerRequest, type PerRequestOptions } from './per-request/bind-per-request.js';
