import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import type net from 'node:net';
import { configure } from '@codegenie/serverless-express';
import Koa from 'koa';
import { KoaHandlerAdapter } from 'koa-argument-resolvers';
import { Client, containerOf, later, listen, type Setup } from './http.js';

/**
 * A way for requests to reach Koa. HTTP/2 and the serverless adapter stand behind an HTTP/1.1 gateway, as they do in
 * production, so the same client and the same test serve for all three.
 */
export class Transport {
  constructor(
    readonly name: 'HTTP/1.1' | 'HTTP/2' | 'serverless',
    readonly gatewayTo?: (app: Koa) => http.RequestListener | Promise<http.RequestListener>,
  ) {}

  readonly listen = async (app: Koa<any, any>) => {
    if (!this.gatewayTo) return listen(app);
    const errors: Error[] = [];
    app.on('error', (error) => errors.push(error));
    const gateway = http.createServer(await this.gatewayTo(app));
    later(() => gateway.close().closeAllConnections());
    return Object.assign(new Client(await portOf(gateway)), { errors, app });
  };

  readonly serve = async (controllers, setup: Setup = {}) => {
    const container = containerOf(controllers, setup);
    const app = new Koa({ keys: ['a key for tests'] });
    setup.before?.(app);
    const adapter = container.get(KoaHandlerAdapter);
    app.use(adapter.routes());
    return Object.assign(await this.listen(app), { container, adapter });
  };
}

async function portOf(server: net.Server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return (server.address() as net.AddressInfo).port;
}

/** An HTTP/2 session with the app, for a test that needs the frames themselves. */
export async function connectHttp2(app: Koa<any, any>) {
  const server = http2.createServer(app.callback());
  const session = http2.connect(`http://127.0.0.1:${await portOf(server)}`).on('error', () => {});
  later(() => {
    session.destroy();
    server.close();
  });
  return session;
}

/** Keeps repeated lines apart, as `req.headers` does not. */
function linesOf({ headersDistinct }: http.IncomingMessage): Record<string, any> {
  const entries = Object.entries(headersDistinct);
  return Object.fromEntries(entries.map(([name, lines]) => [name, lines!.length > 1 ? lines : lines![0]]));
}

/** A client that leaves cancels its stream, and the session stays open. */
async function http2Gateway(app: Koa): Promise<http.RequestListener> {
  const session = await connectHttp2(app);
  return (req, res) => {
    const { host, connection: _, 'transfer-encoding': chunked, 'content-length': length, ...rest } = linesOf(req);
    const endStream = !chunked && !Number(length);
    const headers = { ...rest, ':method': req.method, ':path': req.url, ':authority': host };
    if (Number(length)) headers['content-length'] = length;
    const cancel = new AbortController();
    const stream = session.request(headers, { endStream, signal: cancel.signal });
    if (!endStream) req.pipe(stream);
    req.socket.once('close', () => cancel.abort());
    stream.on('error', () => res.destroy()).on('close', () => req.unpipe(stream).resume());
    stream.on('response', ({ ':status': status, ...fields }) => {
      res.writeHead(status!, Object.fromEntries(Object.entries(fields))).flushHeaders();
      stream.pipe(res, { end: false });
      // Closing on a client that is still sending would lose the answer.
      stream.on('end', () => (req.complete || !fields['content-length'] ? res.end() : req.on('end', () => res.end())));
    });
  };
}

/** Like a cloud's gateway, it passes on whole requests and whole responses, and never tells of a client that left. */
function serverlessGateway(app: Koa): http.RequestListener {
  const binarySettings = { isBinary: () => true };
  const callback = app.callback();
  // The adapter takes every request for HTTPS, which this gateway does not speak.
  const plain = (req, res) => void callback(Object.assign(req, { socket: { ...req.socket, encrypted: false } }), res);
  const invoke = configure({
    app: { callback: () => plain } as any,
    binarySettings,
    logSettings: { level: 'none' },
  }) as any;
  const forward = async (req: http.IncomingMessage, res: http.ServerResponse) => {
    const body = Buffer.concat(await req.toArray()).toString('base64');
    const { 'transfer-encoding': _, ...headers } = req.headers;
    const [, rawPath, rawQueryString] = /^([^?]*)\??(.*)$/s.exec(req.url!)!;
    const requestContext = { http: { method: req.method, sourceIp: '127.0.0.1' } };
    const event = { version: '2.0', rawPath, rawQueryString, headers, requestContext, body, isBase64Encoded: true };
    const answer = await invoke(event, {});
    res.writeHead(answer.statusCode, { ...answer.headers, ...(answer.cookies && { 'set-cookie': answer.cookies }) });
    res.end(Buffer.from(answer.body, 'base64'));
  };
  return (req, res) => void forward(req, res).catch(() => res.destroy());
}

const LIVE = [new Transport('HTTP/1.1'), new Transport('HTTP/2', http2Gateway)];
const ALL = [...LIVE, new Transport('serverless', serverlessGateway)];

/** Declares the same tests for HTTP/1.1, HTTP/2 and a serverless adapter. */
export function overEachTransport(declare: (transport: Transport) => void) {
  for (const transport of ALL) describe(`over ${transport.name}`, () => declare(transport));
}

/** Leaves out the serverless adapter, where no client can stall, leave, or read a response before its end. */
export function overLiveTransports(declare: (transport: Transport) => void) {
  for (const transport of LIVE) describe(`over ${transport.name}`, () => declare(transport));
}
