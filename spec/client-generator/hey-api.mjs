// It can only be imported, and only from this folder.
export { createClient } from '@hey-api/openapi-ts';
