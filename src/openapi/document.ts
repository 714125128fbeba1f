import type { KoaHandlerAdapter } from '../adapter/koa-handler-adapter.js';
import { lineage } from '../handler/metadata.js';
import type { Security, SecurityScheme } from '../handler/operation-options.js';
import { type Served, tagOf } from './operation.js';
import { pathsOf, servedBy } from './paths.js';
import { problemResponse } from './problems.js';
import { Schemas } from './schemas.js';
import { SecuritySchemes } from './security.js';

interface Link {
  readonly url: string;
  readonly description?: string;
}

interface Tag {
  readonly name: string;
  readonly description?: string;
  readonly externalDocs?: Link;
}

interface Server extends Link {
  readonly variables?: Readonly<
    Record<string, { readonly default: string; readonly enum?: readonly string[]; readonly description?: string }>
  >;
}

export interface OpenApiOptions {
  readonly info: {
    readonly title: string;
    readonly version: string;
    readonly summary?: string;
    readonly description?: string;
    readonly termsOfService?: string;
    readonly contact?: { readonly name?: string; readonly url?: string; readonly email?: string };
    readonly license?: { readonly name: string; readonly identifier?: string; readonly url?: string };
  };
  /** Default: the host that the document came from. */
  readonly servers?: readonly Server[];
  /** Describes tags, and sets their order. */
  readonly tags?: readonly Tag[];
  readonly externalDocs?: Link;
  /** By the names that `security` uses. */
  readonly securitySchemes?: Readonly<Record<string, SecurityScheme>>;
  /** What an operation needs unless its mapping or its controller says otherwise. Default: nothing. */
  readonly security?: Security;
  /** Chooses the operations to show. The method is in upper case. Default: all. */
  readonly include?: (path: string, method: string) => boolean;
}

/** Plain JSON, yours to add to. */
export interface OpenApiDocument {
  openapi: string;
  info: OpenApiOptions['info'];
  servers?: OpenApiOptions['servers'];
  paths: Record<string, Record<string, Record<string, unknown>>>;
  components: Record<string, Record<string, unknown>>;
  [member: string]: unknown;
}

/** The given tags, and then those that controllers describe. */
function tagsOf(given: readonly Tag[], all: readonly Served[]): Tag[] | undefined {
  const tags = new Map(given.map((tag) => [tag.name, tag]));
  for (const controller of new Set(all.map(({ endpoint }) => endpoint.subject.method.controller))) {
    const shared = lineage(controller).find(({ metadata }) => metadata.mapping)?.metadata.mapping;
    const [name] = [shared?.tags ?? tagOf(controller)].flat();
    if (name === undefined || shared?.description === undefined) continue;
    tags.set(name, { name, description: shared.description, ...tags.get(name) });
  }
  return tags.size > 0 ? [...tags.values()] : undefined;
}

/** An OpenAPI 3.1 document of the adapter's routes, as the container stands now. */
export function openApiDocument(adapter: KoaHandlerAdapter, options: OpenApiOptions): OpenApiDocument {
  const shown = servedBy(adapter).filter(({ path, method }) => options.include?.(path, method.toUpperCase()) ?? true);
  const schemas = new Schemas(adapter.services);
  const security = new SecuritySchemes(options.securitySchemes, options.security);
  const problem = problemResponse(adapter.services, schemas);
  const paths = pathsOf(shown, { schemas, security, problem });
  const document = {
    openapi: '3.1.0',
    info: options.info,
    externalDocs: options.externalDocs,
    servers: options.servers ?? [{ url: '/' }],
    security: security.fallback,
    tags: tagsOf(options.tags ?? [], shown),
    paths,
    components: {
      schemas: schemas.components.named(),
      responses: { Problem: problem },
      securitySchemes: security.components,
    },
  };
  // Drops what is undefined, and shares nothing with the next document.
  return JSON.parse(JSON.stringify(document)) as OpenApiDocument;
}
