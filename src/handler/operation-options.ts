/** What a mapping says of itself for OpenAPI. It changes nothing about how a request is served. */
export interface OperationOptions {
  readonly summary?: string;
}
