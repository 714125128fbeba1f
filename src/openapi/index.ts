export type { OperationDescription } from '../handler/argument-resolver.js';
export type { Security, SecurityScheme } from '../handler/operation-options.js';
export { type OpenApiDocument, openApiDocument, type OpenApiOptions } from './document.js';
export { serveOpenApi, type ServeOpenApiOptions } from './serve.js';
