/** Schemes that are all needed, by their names in `securitySchemes`, each with its scopes. A name alone has none. */
export type SecurityRequirement = string | Readonly<Record<string, readonly string[]>>;

/** Ways to be let in, of which one is enough. `[]` is open to all, and `{}` among others makes them optional. */
export type Security = SecurityRequirement | readonly SecurityRequirement[];

interface OAuthFlow {
  readonly authorizationUrl?: string;
  readonly tokenUrl?: string;
  readonly refreshUrl?: string;
  /** What each scope allows, by its name. */
  readonly scopes: Readonly<Record<string, string>>;
}

type OAuthGrant = 'implicit' | 'password' | 'clientCredentials' | 'authorizationCode';

/** A kind of credential, as OpenAPI writes it. */
export type SecurityScheme = { readonly description?: string; readonly [extension: `x-${string}`]: unknown } & (
  | { readonly type: 'http'; readonly scheme: string; readonly bearerFormat?: string }
  | { readonly type: 'apiKey'; readonly in: 'header' | 'query' | 'cookie'; readonly name: string }
  | { readonly type: 'oauth2'; readonly flows: Readonly<Partial<Record<OAuthGrant, OAuthFlow>>> }
  | { readonly type: 'openIdConnect'; readonly openIdConnectUrl: string }
  | { readonly type: 'mutualTLS' }
);

/** What a mapping says of itself for OpenAPI. It changes nothing about how a request is served. */
export interface OperationOptions {
  /** Default: the method's name, as words. */
  readonly summary?: string;
  /** In Markdown. On a controller, it describes the controller's tag. */
  readonly description?: string;
  /** What generated clients call it. Default: `Orders_list` for `OrdersController.list`. */
  readonly operationId?: string;
  /** Default: the controller's name, without `Controller`. */
  readonly tags?: string | readonly string[];
  readonly deprecated?: boolean;
  /** This guards nothing: an interceptor, a resolver or middleware has to. */
  readonly security?: Security;
}
