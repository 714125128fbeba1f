import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import http from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';

export interface RawRequest {
  method?: string;
  target: string;
  headers?: http.OutgoingHttpHeaders;
  body?: string | Buffer | Readable;
}

const ANSWER_MILLIS = 20_000;

function send(port: number, agent: http.Agent, { method, target, headers, body }: RawRequest) {
  return new Promise<{ status: number; type: string; text: string }>((resolve, reject) => {
    const isWhole = body !== undefined && !(body instanceof Readable) && !headers?.['Transfer-Encoding'];
    const all = { ...headers, ...(isWhole && { 'content-length': Buffer.byteLength(body) }) };
    const request = http.request({
      host: '127.0.0.1',
      port,
      agent,
      method,
      path: target,
      headers: all,
      timeout: ANSWER_MILLIS,
    });
    request.on('timeout', () => request.destroy(new Error('no answer'))).on('error', reject);
    request.on('response', (response) => {
      const answer = { status: response.statusCode!, type: response.headers['content-type'] ?? '' };
      response.toArray().then((chunks) => resolve({ ...answer, text: Buffer.concat(chunks).toString() }), reject);
    });
    if (body instanceof Readable) body.pipe(request);
    else request.end(body);
  });
}

function start(folder: string) {
  const child = fork(new URL('../conformance/main.js', import.meta.url), {
    env: { ...process.env, PORT: '0', UPLOAD_DIRECTORY: folder },
    execArgv: ['--expose-gc', '--max-old-space-size=256'],
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  const agent = new http.Agent({ keepAlive: true });
  const port = once(child, 'message').then(([message]) => message.port as number);
  const ask = async (question: object) => {
    await port;
    child.send(question);
    return (await once(child, 'message'))[0];
  };
  return {
    send: async (request: RawRequest) => send(await port, agent, request),
    usage: ({ collect = false } = {}) => ask({ collect }),
    uploads: () => readdirSync(folder),
    async allocatedDuring(work: () => Promise<void>): Promise<number> {
      await ask({ watchAllocation: true });
      await work();
      return (await ask({})).allocated;
    },
    stop() {
      agent.destroy();
      child.kill();
    },
  };
}

/** Runs the conformance app in a process of its own with a 256 MB heap, for the fuzzer and the measurements. */
export async function withServer(work: (server: ReturnType<typeof start>) => Promise<void>) {
  const folder = mkdtempSync(join(tmpdir(), 'resolvers-load-'));
  const server = start(folder);
  try {
    await work(server);
  } finally {
    server.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}
