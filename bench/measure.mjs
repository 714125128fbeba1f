import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { SCENARIOS } from './scenarios.mjs';

const [SERVER_CORE, LOAD_CORE] = ['0', '1'];
const CONNECTIONS = 32;

export const median = (values) => {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
};

async function verify(url, { request, answer, refused }) {
  const send = ({ path, ...options }) => fetch(url + path, options);
  const response = await send(request);
  assert.deepEqual([response.status, await response.text()], [200, answer]);
  for (const bad of refused) {
    const refusal = await send(bad);
    assert.equal(refusal.status, 400, `${JSON.stringify(bad)} gave ${await refusal.text()}`);
  }
}

async function load(url, { method = 'GET', path, headers, body }, seconds) {
  const folder = mkdtempSync(join(tmpdir(), 'bench-'));
  try {
    const script = join(folder, 'request.lua');
    writeFileSync(script, `wrk.method = "${method}"\n${body ? `wrk.body = [==[${body}]==]` : ''}\n`);
    const options = ['-t1', `-c${CONNECTIONS}`, `-d${seconds}s`, '-s', script];
    const lines = Object.entries(headers).flatMap(([name, value]) => ['-H', `${name}: ${value}`]);
    const { stdout } = await promisify(execFile)('taskset', ['-c', LOAD_CORE, 'wrk', ...options, ...lines, url + path]);
    assert.doesNotMatch(stdout, /Non-2xx|Socket errors/);
    return Number(/(\d+) requests in/.exec(stdout)[1]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Starts a fresh server, checks its answers, warms it up, and takes its CPU time per request under load. */
export async function measure(server, scenarioName, { warmUp, seconds, nodeOptions = [] }) {
  const scenario = SCENARIOS[scenarioName];
  const main = fileURLToPath(new URL(`build/${server}.js`, import.meta.url));
  const child = spawn('taskset', ['-c', SERVER_CORE, process.execPath, ...nodeOptions, main, scenarioName], {
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    env: { ...process.env, NODE_ENV: 'production' },
  });
  const exited = once(child, 'exit');
  const reply = () =>
    Promise.race([
      once(child, 'message').then(([message]) => message),
      exited.then(() => assert.fail(`${server} ended`)),
    ]);
  const usage = () => (child.send('usage'), reply());
  try {
    const url = `http://127.0.0.1:${(await reply()).port}`;
    await verify(url, scenario);
    await load(url, scenario.request, warmUp);
    const before = await usage();
    const requests = await load(url, scenario.request, seconds);
    const after = await usage();
    await verify(url, scenario);
    return { micros: (after.cpuMicros - before.cpuMicros) / requests, rss: after.rss };
  } finally {
    if (child.connected) child.disconnect();
    await exited;
  }
}
