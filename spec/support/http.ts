import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { Container } from 'inversify';
import Koa from 'koa';
import {
  DeclarationError,
  GetMapping,
  KoaHandlerAdapter,
  RequestMapping,
  webModule,
  type WebModuleOptions,
} from 'koa-argument-resolvers';

export const ROOT = new URL('../../../', import.meta.url);

const cleanups: (() => unknown)[] = [];

/** Runs when the current test has ended. */
export function later(cleanup: () => unknown) {
  cleanups.push(cleanup);
}

afterEach(async () => {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
});

export interface Send {
  method?: string;
  headers?: Record<string, string | string[]>;
  body?: string | Buffer;
  json?: unknown;
  form?: string;
}

export interface Answer {
  status: number;
  headers: http.IncomingHttpHeaders;
  bytes: Buffer;
  text: string;
  json: any;
  /** A problem's faults, each as "source name code". */
  faults: string[];
}

/** Sends the target byte for byte, and keeps cookies as a browser would. */
export class Client {
  jar = new Map<string, string>();
  constructor(public port: number) {}

  get url() {
    return `http://127.0.0.1:${this.port}`;
  }

  send(path: string, { method, headers = {}, body, json, form }: Send = {}): Promise<Answer> {
    const content = json !== undefined ? JSON.stringify(json) : (form ?? body);
    const type =
      json !== undefined ? 'application/json' : form !== undefined ? 'application/x-www-form-urlencoded' : '';
    const all = {
      ...(type && { 'content-type': type }),
      ...(this.jar.size > 0 && { cookie: [...this.jar].map((pair) => pair.join('=')).join('; ') }),
      ...(content !== undefined && !headers['transfer-encoding'] && { 'content-length': Buffer.byteLength(content) }),
      ...headers,
    };
    method ??= content === undefined ? 'GET' : 'POST';
    return new Promise((resolve, reject) => {
      const options = { host: '127.0.0.1', port: this.port, path, method, headers: all, agent: false };
      const request = http.request(options, (response) => this.#read(response).then(resolve, reject));
      request.on('error', reject).end(content);
    });
  }

  /** The JSON of an answer that has to be a 200. */
  async json(path: string, options?: Send) {
    const answer = await this.send(path, options);
    expect(answer.status, answer.text).to.equal(200);
    return answer.json;
  }

  /** A socket with the head of a request written to it. */
  async open(head: string) {
    const socket = net.connect(this.port, '127.0.0.1').on('error', () => {});
    later(() => socket.destroy());
    await once(socket, 'connect');
    const received = { text: '' };
    socket.on('data', (chunk) => (received.text += chunk.toString()));
    socket.write(`${head.replaceAll('\n', '\r\n')}\r\nHost: test\r\n\r\n`);
    return { socket, received };
  }

  async #read(response: http.IncomingMessage): Promise<Answer> {
    const bytes = Buffer.concat(await response.toArray());
    for (const line of response.headers['set-cookie'] ?? []) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line)!;
      if (value === '' || /expires=[^;]*1970/i.test(line)) this.jar.delete(name);
      else this.jar.set(name, value);
    }
    const text = bytes.toString();
    const json = text && response.headers['content-type']?.includes('json') ? JSON.parse(text) : undefined;
    const isProblem = response.headers['content-type'] === 'application/problem+json' && json;
    const faults = isProblem ? json.errors.map((it) => [it.source, it.name, it.code].filter(Boolean).join(' ')) : [];
    return { status: response.statusCode!, headers: response.headers, bytes, text, json, faults };
  }
}

export async function listen(app: Koa<any, any>) {
  const errors: Error[] = [];
  app.on('error', (error) => errors.push(error));
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  later(() => server.close().closeAllConnections());
  return Object.assign(new Client((server.address() as net.AddressInfo).port), { errors, app });
}

export interface Setup extends WebModuleOptions {
  bind?: (container: Container) => unknown;
  before?: (app: Koa) => unknown;
}

export function containerOf(controllers, { bind, ...options }: Setup = {}) {
  const container = new Container();
  container.load(webModule({ environment: false, controllers: [controllers].flat(), ...options }));
  bind?.(container);
  return container;
}

export async function serve(controllers, setup: Setup = {}) {
  const container = containerOf(controllers, setup);
  const app = new Koa({ keys: ['a key for tests'] });
  setup.before?.(app);
  const adapter = container.get(KoaHandlerAdapter);
  app.use(adapter.routes());
  return Object.assign(await listen(app), { container, adapter });
}

/** A controller that answers `{ value }` on `/`, for a parameter with these decorators. */
export function echo(...decorators: any[]) {
  class Echo {
    echo(value) {
      return { value };
    }
  }
  for (const decorate of decorators.toReversed()) decorate(Echo.prototype, 'echo', 0);
  RequestMapping()(Echo.prototype, 'echo', {});
  return Echo;
}

export function mountError(controllers, setup?: Setup): DeclarationError {
  try {
    containerOf(controllers, setup).get(KoaHandlerAdapter).routes();
  } catch (error) {
    expect(error, (error as Error).stack).to.be.instanceOf(DeclarationError);
    return error as DeclarationError;
  }
  return expect.fail('The mount succeeded.');
}

/** A controller that answers each path with the path itself. */
export function named(...paths: string[]) {
  class Named {}
  for (const path of paths) {
    Named.prototype[path] = () => path;
    GetMapping(path)(Named.prototype, path, {});
  }
  return Named;
}

export function scratchFolder(base = tmpdir()) {
  const folder = mkdtempSync(join(base, 'resolvers-spec-'));
  later(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Waits for what the server does after it has answered. */
export async function eventually(check: () => unknown) {
  for (let attempt = 0; ; attempt++) {
    try {
      return await check();
    } catch (error) {
      if (attempt === 500) throw error;
      await sleep(20);
    }
  }
}

export function gate() {
  let open!: (value?: unknown) => void;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}

/** The conformance app in a process of its own. */
export async function forkServer(env: Record<string, string> = {}, execArgv: string[] = []) {
  const main = new URL('../conformance/main.js', import.meta.url);
  const child = fork(main, {
    env: { ...process.env, PORT: '0', ...env },
    execArgv,
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  later(() => child.kill());
  const [{ port }] = await once(child, 'message');
  return Object.assign(new Client(port), { child });
}

export function multipart(parts: (string | Buffer)[][], boundary = 'XbX'): Send & { body: Buffer } {
  const pieces = parts.flatMap(([disposition, content, ...headers]) => [
    `--${boundary}\r\nContent-Disposition: form-data; `,
    disposition,
    ...headers.flatMap((header) => ['\r\n', header]),
    '\r\n\r\n',
    content,
    '\r\n',
  ]);
  return {
    headers: { 'content-type': `multipart/form-data; boundary=${boundary}` },
    body: Buffer.concat([...pieces, `--${boundary}--\r\n`].map((piece) => Buffer.from(piece))),
  };
}
