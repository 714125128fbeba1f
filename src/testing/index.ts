export { overrideResolver } from './override-resolver.js';
export type { MadeUpRequest } from './made-up-request.js';
export { tryResolver, type TryResolverOptions } from './try-resolver.js';
