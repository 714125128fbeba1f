import { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { PassThrough } from 'node:stream';
import Koa, { type Context } from 'koa';
import { FORM_TYPE, JSON_TYPE } from '../http/media-type.js';

export interface MadeUpRequest {
  /** Default: POST with a body, or else GET. */
  readonly method?: string;
  /** Path and query. Default: `/`. */
  readonly url?: string;
  readonly headers?: Readonly<Record<string, string>>;
  /** Text and bytes go as they are, `URLSearchParams` as a form, and anything else as JSON. */
  readonly body?: unknown;
  /** Path variables, as the router would leave them on `ctx.params`. */
  readonly params?: Readonly<Record<string, string>>;
  readonly state?: Readonly<Record<string, unknown>>;
  /** What `ctx.session` holds. Default: the application has no sessions. */
  readonly session?: Readonly<Record<string, unknown>>;
}

function encode(body: unknown): { bytes: Buffer; type?: string } {
  if (typeof body === 'string') return { bytes: Buffer.from(body), type: 'text/plain' };
  if (body instanceof Uint8Array) return { bytes: Buffer.from(body) };
  if (body instanceof URLSearchParams) return { bytes: Buffer.from(body.toString()), type: FORM_TYPE };
  return { bytes: Buffer.from(JSON.stringify(body)), type: JSON_TYPE };
}

/** A real Koa context over a request that came through no socket. */
export function contextOf({
  method,
  url = '/',
  headers = {},
  body,
  params = {},
  state,
  session,
}: MadeUpRequest): Context {
  const req = new IncomingMessage(new PassThrough() as unknown as Socket);
  Object.assign(req, { url, httpVersion: '1.1', httpVersionMajor: 1, httpVersionMinor: 1, complete: true });
  req.method = method?.toUpperCase() ?? (body === undefined ? 'GET' : 'POST');
  req.headers = { host: 'localhost' };
  if (body !== undefined) {
    const { bytes, type } = encode(body);
    Object.assign(req.headers, { 'content-length': String(bytes.length) }, type && { 'content-type': type });
    req.push(bytes);
  }
  req.push(null);
  for (const [name, value] of Object.entries(headers)) req.headers[name.toLowerCase()] = value;
  const ctx = new Koa().createContext(req, new ServerResponse(req)) as Context;
  Object.assign(ctx.state, state);
  return Object.assign(ctx, { params: { ...params } }, session && { session: { ...session } });
}
