import type { OutgoingHttpHeader } from 'node:http';
import type { Context } from 'koa';
import type { ReturnValueHandler } from '../handler/return-value-handler.js';
import { encodeComponent, encodeIllegal } from '../http/url/percent-encoding.js';
import { andThen, type MaybePromise } from '../promises/maybe-promise.js';
import { ResponseEntity, type ResponseHeaders } from '../request/entities.js';
import { RequestState } from '../request/request-state.js';
import type { WebRequest } from '../request/web-request.js';
import { isNotModified, isRepresentation } from './conditional.js';
import { respondEmpty } from './set-body.js';

/** The Content-Type that an entity gave its body. Unlike one that middleware left, it is never passed over. */
export const ENTITY_TYPE = new RequestState<string>();

/** What the headers were before an entity replaced them. */
const REPLACED = new RequestState<Map<string, OutgoingHttpHeader | undefined>>();

/** Node throws on a line break or a character beyond Latin-1, which users' text may well have. */
function headerText(name: string, value: string): string {
  return /^(content-)?location$/i.test(name) ? encodeIllegal(value) : value.replace(/[^\t -~]+/g, encodeComponent);
}

function setHeaders(headers: ResponseHeaders, request: WebRequest): void {
  const { ctx } = request;
  for (const [name, value] of Object.entries(headers)) {
    const text = typeof value === 'string' ? headerText(name, value) : value.map((line) => headerText(name, line));
    const key = name.toLowerCase();
    if (key === 'set-cookie') ctx.append(name, text);
    else if (key !== 'vary') replaceHeader(name, text, request);
    else if (text.length > 0) ctx.vary(String(text));
    if (key === 'content-type') ENTITY_TYPE.set(request, String(text));
  }
}

function replaceHeader(name: string, text: string | string[], request: WebRequest): void {
  const replaced = REPLACED.get(request) ?? REPLACED.set(request, new Map());
  const key = name.toLowerCase();
  if (!replaced.has(key)) replaced.set(key, request.ctx.res.getHeader(key));
  request.ctx.set(name, text);
}

/** An error in an entity's place must not be cached or decoded as the entity would have been. */
export function withdrawEntity(request: WebRequest): void {
  const replaced = REPLACED.get(request);
  const { res } = request.ctx;
  if (!replaced || res.headersSent) return;
  REPLACED.set(request, undefined);
  ENTITY_TYPE.set(request, undefined);
  for (const [name, before] of replaced) {
    if (before === undefined) res.removeHeader(name);
    else res.setHeader(name, before);
  }
}

function answerCondition(headers: ResponseHeaders, ctx: Context): void {
  const { 'if-none-match': tags, 'if-modified-since': date } = ctx.req.headers;
  if ((tags ?? date) === undefined || !isRepresentation(ctx)) return;
  const hasValidator = Object.keys(headers).some((name) => /^(etag|last-modified)$/i.test(name));
  if (hasValidator && isNotModified(ctx)) ctx.status = 304;
}

/** @example return ResponseEntity.ok(order).header('ETag', `"${order.version}"`) */
export class ResponseEntityHandler implements ReturnValueHandler {
  supportsReturnValue(value: unknown): boolean {
    return value instanceof ResponseEntity;
  }

  handleReturnValue(
    { status, headers, body }: ResponseEntity,
    request: WebRequest,
    next: (inner: unknown) => unknown,
  ): MaybePromise<void> {
    const { ctx } = request;
    const hasBody = body !== undefined && body !== null;
    if (hasBody) ctx.status = status;
    else respondEmpty(ctx, status);
    setHeaders(headers, request);
    if (!hasBody) return answerCondition(headers, ctx);
    // After the body, so that a 304 has the Vary of the 200 that it stands for.
    return andThen(next(body), () => answerCondition(headers, ctx));
  }
}
