import createClient from 'openapi-fetch';
import SwaggerClient from 'swagger-client';
import { resolved } from '../support.js';

export interface Reply {
  status: number;
  contentType: string | undefined;
  text: string;
}

/** What a client's user fills in. */
export interface Call {
  parameters: Record<string, unknown>;
  body?: unknown;
}

const at = (data, name: string) => name.split('.').reduce((parent, key) => parent?.[key], data);

export function mediaOf(operation): [type: string, media: any] | [] {
  return Object.entries(operation.requestBody?.content ?? {})[0] ?? [];
}

/** Puts data under the names that an operation lists, which may be paths such as `a.b`. */
export function callFor(document, operation, data): Call {
  const pick = (names: string[]) =>
    Object.fromEntries(names.map((name) => [name, at(data, name)]).filter(([, value]) => value !== undefined));
  const [, media] = mediaOf(operation);
  return {
    parameters: pick((operation.parameters ?? []).map(({ name }) => name)),
    body: media && pick(Object.keys(resolved(document, media.schema).properties)),
  };
}

async function replyOf(response: Response): Promise<Reply> {
  const contentType = response.headers.get('content-type') ?? undefined;
  return { status: response.status, contentType, text: await response.text() };
}

/** It reads the document, so it is given nothing but the values. */
export async function bySwaggerClient(document, url: string, method: string, path: string, call: Call) {
  const { operationId } = document.paths[path][method.toLowerCase()];
  const spec = { ...document, paths: { [path]: document.paths[path] } };
  const options = { spec, operationId, baseURL: url, parameters: call.parameters, requestBody: call.body };
  const { status, headers, text } = await SwaggerClient.execute(options).catch((error) => {
    if (error.response) return error.response;
    throw error;
  });
  return { status, contentType: headers['content-type'], text } as Reply;
}

const textOf = (value) => (typeof value === 'object' ? JSON.stringify(value) : String(value));

/** openapi-fetch leaves forms to its user, who writes each field as its encoding says. */
function formOf(body, type: string, encodings = {}) {
  const form = type === 'multipart/form-data' ? new FormData() : new URLSearchParams();
  for (const [name, value] of Object.entries<any>(body)) {
    const { style } = encodings[name] ?? {};
    if (style === 'deepObject') for (const key in value) form.append(`${name}[${key}]`, textOf(value[key]));
    else if (style === 'form') for (const item of value) form.append(name, textOf(item));
    else form.append(name, style ? value.join(style === 'pipeDelimited' ? '|' : ' ') : textOf(value));
  }
  return form;
}

/** It has only the document's types at hand, so its user passes on the styles and writes JSON text. */
export async function byOpenApiFetch(document, url: string, method: string, path: string, call: Call) {
  const operation = document.paths[path][method.toLowerCase()];
  const params = { query: {}, header: {}, path: {} };
  let querySerializer;
  for (const { name, in: place, content, style, explode } of operation.parameters ?? []) {
    const value = call.parameters[name];
    params[place][name] = content && value !== undefined ? JSON.stringify(value) : value;
    if (style?.endsWith('Delimited')) querySerializer = { array: { style, explode } };
  }
  const [type, media] = mediaOf(operation);
  const form = type?.includes('form') && {
    bodySerializer: (body) => formOf(body, type, media.encoding),
    headers: type.startsWith('multipart') ? {} : { 'Content-Type': type },
  };
  let reply!: Promise<Reply>;
  const client: any = createClient({ baseUrl: url });
  client.use({ onResponse: ({ response }) => void (reply = replyOf(response.clone())) });
  await client[method](path, { params, querySerializer, body: call.body, parseAs: 'text', ...form });
  return reply;
}
