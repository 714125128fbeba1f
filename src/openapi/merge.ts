import { isDeepStrictEqual } from 'node:util';
import type { JsonSchema } from '../binding/types.js';
import {
  type Content,
  isSameParameter,
  type Operation,
  type Parameter,
  type Requirement,
  type RequestBody,
  type Response,
} from './objects.js';

export function distinct<Item>(items: readonly Item[]): Item[] {
  return items.filter((item, index) => items.findIndex((other) => isDeepStrictEqual(item, other)) === index);
}

function hasOnly(schema: JsonSchema, keyword: string): boolean {
  return keyword in schema && Object.keys(schema).every((key) => key === keyword || key === 'type');
}

/** A schema that admits what any of these does. */
export function anyOf(schemas: readonly JsonSchema[]): JsonSchema {
  const branches = distinct(schemas.flatMap((it) => (hasOnly(it, 'anyOf') ? (it.anyOf as JsonSchema[]) : [it])));
  const first = branches[0]!;
  if (branches.length === 1) return first;
  if (branches.some((branch) => Object.keys(branch).length === 0)) return {};
  if (!branches.every((branch) => hasOnly(branch, 'enum') && branch.type === first.type)) return { anyOf: branches };
  return { ...first, enum: distinct(branches.flatMap((branch) => branch.enum)) };
}

/** Merges the values that stand under the same key. */
function mergeByKey<Value>(
  records: readonly Readonly<Record<string, Value>>[],
  merge: (values: Value[]) => Value,
): Record<string, Value> {
  const keys = new Set(records.flatMap((record) => Object.keys(record)));
  const valuesOf = (key: string): Value[] => records.filter((it) => Object.hasOwn(it, key)).map((it) => it[key]!);
  return Object.fromEntries([...keys].map((key) => [key, merge(valuesOf(key))]));
}

function mergeContent(contents: readonly (Content | undefined)[]): Content | undefined {
  const given = distinct(contents.filter((content) => content !== undefined));
  if (given.length <= 1) return given[0];
  return mergeByKey(given, (media) => {
    const encodings = media.flatMap(({ encoding }) => Object.entries(encoding ?? {}));
    const encoding = encodings.length > 0 ? Object.fromEntries(encodings) : undefined;
    return { schema: anyOf(media.map(({ schema }) => schema ?? {})), encoding };
  });
}

function mergeResponse(responses: readonly Response[]): Response {
  if (responses.length === 1) return responses[0]!;
  const headers = mergeByKey(
    responses.map((response) => response.headers ?? {}),
    (same) => ({ ...same[0], required: same.length === responses.length && same.every((it) => it.required) }),
  );
  return {
    description: distinct(responses.map(({ description }) => description).filter(Boolean)).join('\n\n'),
    headers: Object.keys(headers).length > 0 ? headers : undefined,
    content: mergeContent(responses.map(({ content }) => content)),
  };
}

export function mergeResponses(all: readonly Operation['responses'][]): Operation['responses'] {
  return mergeByKey(all, mergeResponse);
}

function mergeParameters(lists: readonly (readonly Parameter[])[]): Parameter[] {
  const all = lists.flat();
  return all.flatMap((parameter) => {
    const same = all.filter((other) => isSameParameter(other, parameter));
    if (same[0] !== parameter) return [];
    const required = same.length === lists.length && same.every((it) => it.required);
    const schema = parameter.schema && anyOf(same.map((it) => it.schema).filter((it) => it !== undefined));
    return { ...parameter, required, schema };
  });
}

function mergeBodies(bodies: readonly (RequestBody | undefined)[]): RequestBody | undefined {
  const content = mergeContent(bodies.map((body) => body?.content));
  const description = bodies.find((body) => body?.description)?.description;
  return content && { required: bodies.every((body) => body?.required), description, content };
}

function mergeSecurity(variants: readonly Operation[], fallback: readonly Requirement[]): Operation['security'] {
  const all = distinct(variants.map(({ security }) => security));
  if (all.length === 1) return all[0];
  return distinct(all.map((security) => security ?? fallback).flatMap((ways) => (ways.length > 0 ? ways : [{}])));
}

/**
 * OpenAPI has one operation for a method and a path, whatever its variables' names and patterns. So handlers that only
 * those, a media type or a condition tell apart become one, which takes and gives what any of them does.
 */
export function mergeOperations(variants: readonly Operation[], defaultSecurity: readonly Requirement[]): Operation {
  if (variants.length === 1) return variants[0]!;
  const lines = variants.map(({ summary, operationId, description }) =>
    `- ${summary} (\`${operationId}\`)${description ? `: ${description}` : ''}`.replaceAll('\n', '\n  '),
  );
  return {
    ...variants[0]!,
    description: `One of these answers, by what the request has:\n\n${lines.join('\n')}`,
    tags: distinct(variants.flatMap(({ tags }) => tags)),
    deprecated: variants.every(({ deprecated }) => deprecated),
    security: mergeSecurity(variants, defaultSecurity),
    parameters: mergeParameters(variants.map(({ parameters }) => parameters)),
    requestBody: mergeBodies(variants.map(({ requestBody }) => requestBody)),
    responses: mergeResponses(variants.map(({ responses }) => responses)),
  };
}
