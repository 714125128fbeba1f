export { type OpenApiDocument, openApiDocument, type OpenApiOptions } from './document.js';
