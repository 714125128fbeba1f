import type { OperationDescription } from '../handler/argument-resolver.js';
import type { MethodDeclaration } from '../handler/controller.js';
import type { Class } from '../handler/metadata.js';
import type { PlannedArgument } from '../pipeline/argument-list.js';
import type { Plan } from '../pipeline/plan.js';
import { Consumes } from '../routing/consumes.js';
import type { PathTemplate } from '../routing/path-template.js';
import type { Mapped } from '../routing/route.js';
import { withConditions } from './conditions.js';
import type { Operation, Parameter, Response } from './objects.js';
import { type Described, RequestDescription } from './request.js';
import { ResponsesDescription } from './responses.js';
import type { Schemas } from './schemas.js';
import { authorizationOf, isAuthorization, type SecuritySchemes } from './security.js';

/** A handler under one method and one of its paths. */
export interface Served extends Mapped {
  /** In lower case. */
  readonly method: string;
  /** With the router's prefix, and each variable written as `{name}`. */
  readonly path: string;
  readonly template: PathTemplate;
}

/** What a document's operations refer to. */
export interface Components {
  readonly schemas: Schemas;
  readonly security: SecuritySchemes;
  readonly problem: Response;
}

export const VARIABLE = /\{([^}]+)\}/g;

export function variablesOf(path: string): string[] {
  return [...path.matchAll(VARIABLE)].map((match) => match[1]!);
}

export function tagOf(controller: Class): string {
  return controller.name.replace(/(?<=.)Controller$/, '');
}

function summaryOf({ key }: MethodDeclaration): string {
  const words = String(key)
    .replace(/(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})|_+/gu, ' ')
    .replace(/\p{Lu}(?=\p{Ll})/gu, (letter) => letter.toLowerCase());
  return words.trim().replace(/^./u, (letter) => letter.toUpperCase());
}

/** What the interceptors and the resolvers of a plan say of themselves. */
function pluginsOf(plan: Plan): { described: Described[]; added: OperationDescription[] } {
  const planned: PlannedArgument[] = [...plan.model.methods, plan].flatMap(({ list }) => list.planned);
  const added = [
    ...plan.interceptors.flatMap(({ service }) => service.describeOperation?.(plan.list.handler) ?? []),
    ...planned.flatMap(({ chosen, parameter }) => chosen.resolver.describeOperation?.(parameter) ?? []),
  ];
  const described = planned.flatMap(({ chosen, parameter }) => {
    const description = chosen.resolver.describeParameter?.(parameter);
    return description ? [{ description, parameter }] : [];
  });
  const further = added.flatMap(({ parameters = [] }) => parameters.map((description) => ({ description })));
  return { described: [...described, ...further], added };
}

function pathParameter(name: string, described: readonly Parameter[], { segments }: PathTemplate): Parameter {
  const declared = described.find((parameter) => parameter.in === 'path' && parameter.name === name);
  const parameter = { ...(declared ?? { schema: { type: 'string' } }), name, in: 'path', required: true };
  const pattern = segments
    .flatMap((segment) => (segment.kind === 'pattern' ? segment.pieces : []))
    .map((piece) => typeof piece !== 'string' && piece.name === name && piece.pattern)
    .find(Boolean);
  if (!pattern || parameter.schema?.type !== 'string') return parameter;
  return { ...parameter, schema: { ...parameter.schema, pattern: `^(?:${pattern})$` } };
}

/** OpenAPI has these in `security`, `requestBody` and `responses`, and has clients ignore them as parameters. */
function isReserved({ in: place, name }: Parameter): boolean {
  return place === 'header' && /^(accept|authorization|content-type)$/i.test(name);
}

/** `names` are what the document calls the path's variables, which another handler of the path may have chosen. */
export function operationOf(served: Served, names: readonly string[], components: Components): Operation {
  const { endpoint, mapping, method, template } = served;
  const plan = endpoint.plan();
  const { described, added } = pluginsOf(plan);
  const variables = variablesOf(served.path);
  const route = { method, consumes: new Consumes(mapping), variables };
  const { parameters, requestBody } = new RequestDescription(described, route, plan.services, components.schemas);
  const inPath = variables.map((name, at) => ({ ...pathParameter(name, parameters, template), name: names[at]! }));
  const others = withConditions(parameters, mapping).filter((parameter) => parameter.in !== 'path');

  const responses = new ResponsesDescription(plan, components.schemas, components.problem);
  responses.addHandler(mapping, method);
  for (const plugin of added) responses.addPlugin(plugin.responses);
  if (inPath.length + parameters.length > 0 || requestBody) responses.addRefusal(400);
  if (requestBody) for (const status of [413, 415]) responses.addRefusal(status);
  if (mapping.params.length + mapping.headers.length > 0) responses.addRoutingRefusal(400);
  if (mapping.produces.length > 0) responses.addRoutingRefusal(406);
  if (mapping.consumes.length > 0) responses.addRoutingRefusal(415);
  responses.addExceptionHandlers();

  const declaration = endpoint.subject.method;
  const tag = tagOf(declaration.controller);
  const credentials = others.filter(isAuthorization).map(authorizationOf);
  return {
    operationId: mapping.operationId ?? `${tag}_${String(declaration.key)}`,
    summary: mapping.summary ?? summaryOf(declaration),
    description: mapping.description,
    tags: [mapping.tags ?? tag].flat(),
    deprecated: mapping.deprecated ?? false,
    security: components.security.requirements(mapping.security, [...added, ...credentials]),
    parameters: [...inPath, ...others.filter((parameter) => !isReserved(parameter))],
    requestBody,
    responses: responses.all,
  };
}
