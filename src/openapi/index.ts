export { type OpenApiDocument, openApiDocument, type OpenApiOptions } from './document.js';
export { serveOpenApi, type ServeOpenApiOptions } from './serve.js';
