import { validate } from '@readme/openapi-parser';
import { createConfig, lintFromString } from '@redocly/openapi-core';
import { Ajv2020 } from 'ajv/dist/2020.js';
import formats from 'ajv-formats';
import { expect } from 'chai';
import { Field, Int, KoaHandlerAdapter } from 'koa-argument-resolvers';
import { openApiDocument, type OpenApiOptions } from 'koa-argument-resolvers/openapi';
import { containerOf, type Send, serve, type Setup } from '../support/http.js';

export const info = { title: 'Tests', version: '1' };

export function documentOf(controllers, setup: Setup = {}, options: Partial<OpenApiOptions> = {}): any {
  return openApiDocument(containerOf(controllers, setup).get(KoaHandlerAdapter), { info, ...options });
}

const config = await createConfig({ extends: ['recommended'] });

/** Against OpenAPI's own schema, and Redocly's recommended rules. */
export async function expectValid(document) {
  const result = await validate(structuredClone(document), { resolve: { external: false } });
  expect(result.valid ? [] : result.errors).to.eql([]);
  const problems = await lintFromString({ source: JSON.stringify(document), config });
  const errors = problems.filter(({ severity }) => severity === 'error');
  expect(errors.map(({ ruleId, message, location }) => `${ruleId} ${location[0].pointer}: ${message}`)).to.eql([]);
}

export function resolved(document, node) {
  if (!node?.$ref) return node;
  const keys = node.$ref.split('/').slice(1);
  return resolved(
    document,
    keys.reduce((parent, key) => parent[key], document),
  );
}

const validators = new WeakMap<object, Ajv2020>();

/** What a schema of the document finds wrong with a value. */
export function faultsOf(document, schema, value): string[] {
  if (!validators.has(document)) {
    const ajv = formats.default(
      new Ajv2020({ strict: false, validateSchema: false, logger: false, meta: false, code: { optimize: false } }),
    );
    validators.set(document, ajv.addSchema({ components: document.components }, 'document'));
  }
  const ajv = validators.get(document)!;
  const key = JSON.stringify(schema).replaceAll('"#/components/', '"document#/components/');
  const name = Buffer.from(key).toString('hex');
  const check = ajv.getSchema(name) ?? ajv.addSchema(JSON.parse(key), name).getSchema(name)!;
  return check(value) ? [] : check.errors!.map(({ instancePath, message }) => `${instancePath} ${message}`);
}

/** That the operation lists a response's status and media type, and that its schema admits the body. */
export function expectDescribed(document, operation, status: number, contentType: string | undefined, text: string) {
  const { responses } = operation;
  const response = resolved(document, responses[status] ?? responses[`${String(status)[0]}XX`] ?? responses.default);
  expect(response, `${operation.operationId} does not list ${status}: ${text}`).to.be.an('object');
  if (text === '' && status < 400) expect(response.content).to.equal(undefined);
  if (text === '') return;
  const type = contentType!.split(';')[0];
  const media = response.content?.[type] ?? response.content?.['*/*'];
  expect(media, `${operation.operationId} does not list ${type} for ${status}`).to.be.an('object');
  const isItems = /ndjson|event-stream/.test(type);
  const pieces = isItems ? text.split('\n').filter(Boolean) : [text];
  for (const piece of pieces) {
    const value = isItems || type.endsWith('json') ? JSON.parse(piece.replace(/^data: /, '')) : piece;
    expect(faultsOf(document, media.schema, value), `${operation.operationId}: ${text}`).to.eql([]);
  }
}

/** A server whose `call` holds each answer to the document. */
export async function serveDescribed(controllers, setup: Setup = {}, options: Partial<OpenApiOptions> = {}) {
  const server = await serve(controllers, setup);
  const document: any = openApiDocument(server.adapter, { info, ...options });
  async function call(target: string, send: Send = {}, path = target.split('?')[0]) {
    const answer = await server.send(target, send);
    const method = send.method ?? ((send.json ?? send.form ?? send.body) === undefined ? 'GET' : 'POST');
    const operation = document.paths[path][method.toLowerCase()];
    expectDescribed(document, operation, answer.status, answer.headers['content-type'], answer.text);
    return answer;
  }
  return Object.assign(server, { document, call });
}

export class Thing {
  @Field({ type: Int, required: true }) id!: number;
}

export class Failure {
  @Field({ required: true }) reason!: string;
}

export const statusesOf = (document) =>
  Object.values<any>(document.paths).map(({ get }) => Object.keys(get.responses).join());
