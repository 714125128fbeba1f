export { Priority, ResolverPriority } from './priority.js';
export { bindController, bindInterceptor, bindResolver, bindReturnValueHandler } from './registration.js';
export { webModule, type WebModuleOptions } from './web-module.js';
