import type { KoaHandlerAdapter } from '../adapter/koa-handler-adapter.js';
import type { PathTemplate } from '../routing/path-template.js';
import type { Mapped } from '../routing/route.js';
import type { JsonSchema } from '../binding/types.js';
import { type Parameter, RequestDescription } from './request.js';
import { PROBLEM_RESPONSE, responsesOf } from './responses.js';
import { Schemas } from './schemas.js';

export interface OpenApiOptions {
  readonly info: { readonly title: string; readonly version: string; readonly description?: string };
  readonly servers?: readonly { readonly url: string; readonly description?: string }[];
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

const METHODS = ['get', 'put', 'post', 'delete', 'patch', 'head', 'options', 'trace'];
const SHOWN_FOR_ANY = METHODS.slice(0, 5);
const VARIABLE = /\{([^}]+)\}/g;

const variablesOf = (path: string): string[] => [...path.matchAll(VARIABLE)].map((match) => match[1]!);

/** An OpenAPI 3.1 document of the adapter's routes, as the container stands now. */
export function openApiDocument(adapter: KoaHandlerAdapter, options: OpenApiOptions): OpenApiDocument {
  const builder = new PathsBuilder();
  for (const { prefix, table } of adapter.tables()) {
    // A mapping for one method goes before one for every method, as it does in routing.
    const entries = table.entries.toSorted(
      (a, b) => Number(!a.mapping.methods.length) - Number(!b.mapping.methods.length),
    );
    for (const entry of entries) {
      const declared = entry.mapping.methods.map((method) => method.toLowerCase());
      const methods = declared.length === 0 ? SHOWN_FOR_ANY : declared.filter((method) => METHODS.includes(method));
      for (const template of entry.templates) {
        const base = prefix.replace(/[:*]([\w$]+)/g, '{$1}');
        const path = base && template.text === '/' ? base : base + template.text;
        for (const method of methods) {
          if (options.include?.(path, method.toUpperCase()) ?? true) builder.add(path, method, template, entry);
        }
      }
    }
  }
  const components = { schemas: builder.schemas.components, responses: { Problem: PROBLEM_RESPONSE } };
  const document = { openapi: '3.1.0', info: options.info, servers: options.servers, paths: builder.paths, components };
  // Drops what is undefined, and shares nothing with the next document.
  return JSON.parse(JSON.stringify(document)) as OpenApiDocument;
}

class PathsBuilder {
  readonly paths: OpenApiDocument['paths'] = {};
  readonly schemas = new Schemas();
  readonly #ids = new Set<string>();
  readonly #byShape = new Map<string, string>();

  add(routePath: string, method: string, template: PathTemplate, { endpoint, mapping }: Mapped): void {
    const { subject } = endpoint;
    const plan = endpoint.plan();
    const request = new RequestDescription(plan, method, mapping.consumes, variablesOf(routePath), this.schemas);
    const matrix = request.parameters.filter((parameter) => parameter.in === 'matrix');
    const others = request.parameters.filter((parameter) => parameter.in !== 'matrix' && parameter.in !== 'path');
    const inPath = variablesOf(routePath).map((name) => pathParameter(name, request.parameters, template));

    // OpenAPI holds paths that differ only in their variables' names to be the same.
    const shape = routePath.replace(VARIABLE, '{}');
    const path = this.#byShape.get(shape) ?? routePath;
    this.#byShape.set(shape, path);
    const names = variablesOf(path);
    const parameters = [...inPath.map((parameter, index) => ({ ...parameter, name: names[index] })), ...others];

    const { requestBody } = request;
    const takes = { parameters: parameters.length + matrix.length > 0, body: requestBody !== undefined };
    const responses = responsesOf(plan, mapping, subject.method.status, takes, this.schemas);
    const item = (this.paths[path] ??= {});
    const earlier = item[method];
    if (earlier) {
      // Handlers that differ by consumes or produces are one operation.
      if (mapping.methods.length === 0) return;
      earlier.requestBody = mergeContent(earlier.requestBody as JsonSchema | undefined, requestBody);
      const known = earlier.responses as Record<string, JsonSchema | undefined>;
      for (const [status, response] of Object.entries(responses)) known[status] = mergeContent(known[status], response);
      return;
    }
    const tag = subject.method.controller.name.replace(/(?<=.)Controller$/, '');
    item[method] = {
      operationId: this.#uniqueId(`${tag}_${String(subject.method.key)}`, method),
      summary: mapping.summary,
      tags: [tag],
      parameters: parameters.length > 0 ? parameters : undefined,
      // OpenAPI's own matrix style can describe neither an optional variable nor one that any segment may carry.
      'x-matrix-variables': matrix.length > 0 ? matrix.map(({ in: _place, ...rest }) => rest) : undefined,
      requestBody,
      responses,
    };
  }

  #uniqueId(wanted: string, method: string): string {
    let id = this.#ids.has(wanted) ? `${wanted}_${method}` : wanted;
    for (let count = 2; this.#ids.has(id); count++) id = `${wanted}_${method}${count}`;
    this.#ids.add(id);
    return id;
  }
}

function pathParameter(name: string, described: readonly Parameter[], { segments }: PathTemplate): Parameter {
  const declared = described.find((parameter) => parameter.in === 'path' && parameter.name === name);
  const schema = declared?.schema ?? { type: 'string' };
  const pieces = segments.flatMap((segment) => (segment.kind === 'pattern' ? segment.pieces : []));
  const pattern = pieces
    .map((piece) => typeof piece !== 'string' && piece.name === name && piece.pattern)
    .find(Boolean);
  const constrained = pattern && schema.type === 'string' ? { ...schema, pattern: `^(?:${pattern})$` } : schema;
  return { ...declared, name, in: 'path', required: true, schema: constrained };
}

function mergeContent(first: JsonSchema | undefined, second: JsonSchema | undefined): JsonSchema | undefined {
  if (!first?.content || !second?.content) return first?.content ? first : (second ?? first);
  return { ...first, content: { ...(second.content as JsonSchema), ...(first.content as JsonSchema) } };
}
