import { ServerResponse } from 'node:http';
import { Writable } from 'node:stream';
import { type AnyNode, type BlockStatement, parse } from 'acorn';
import type { HandlerMethod } from '../handler/handler-method.js';
import type { MethodParameter } from '../handler/method-parameter.js';
import { WebRequest } from '../request/web-request.js';
import { Ctx } from '../resolvers/request-types.js';
import { ResponseWriter } from '../responses/takeover/response-stream.js';

/** What a method does with its result: returns `nothing`, `throws` instead, `yields` items, or may give a `value`. */
export type ResultKind = 'nothing' | 'throws' | 'yields' | 'value';

function reachesResponse(parameter: MethodParameter): boolean {
  const types = [ServerResponse, Writable, ResponseWriter, WebRequest];
  return parameter.hasDecorator(Ctx) || types.some((type) => parameter.isPlain(type));
}

function returnsValue(node: unknown): boolean {
  if (typeof node !== 'object' || node === null) return false;
  const syntax = node as AnyNode;
  if (syntax.type === 'ReturnStatement') return Boolean(syntax.argument);
  return !/Function/.test(syntax.type) && Object.values(node).some(returnsValue);
}

/** Undefined for what is no method as a class writes one, and for syntax that acorn does not know. */
function bodyOf(method: unknown): BlockStatement | undefined {
  const syntax = { ecmaVersion: 'latest', allowImportExportEverywhere: true, checkPrivateFields: false } as const;
  try {
    const [statement] = parse(`({ ${Function.prototype.toString.call(method)} })`, syntax).body;
    return (statement as unknown as { expression: { properties: [{ value: { body: BlockStatement } }] } }).expression
      .properties[0].value.body;
  } catch {
    return undefined;
  }
}

/** Read from the source text, since the compiler records the same for `void` as for a type that it infers. */
export function resultKindOf({ controller, methodName, parameters }: HandlerMethod): ResultKind {
  const method: unknown = Reflect.get(controller.prototype as object, methodName);
  if (Object.prototype.toString.call(method).endsWith('GeneratorFunction]')) return 'yields';
  const body = parameters.some(reachesResponse) ? undefined : bodyOf(method);
  if (!body || returnsValue(body)) return 'value';
  return body.body.length === 1 && body.body[0]!.type === 'ThrowStatement' ? 'throws' : 'nothing';
}

/** The class that the method is written to return, if the compiler records it. */
export function recordedTypeOf({ controller, methodName }: HandlerMethod): unknown {
  return Reflect.getMetadata('design:returntype', controller.prototype as object, methodName);
}
