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
// A server that waits its turn would otherwise shrink its heap and drop compiled code, as a busy one never does.
const NODE_OPTIONS = ['--no-memory-reducer'];

export const median = (values) => {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
};

async function verify(url, { request, answer, refused }) {
  const send = ({ path, headers, ...options }) =>
    fetch(url + path, { ...options, headers: { ...headers, connection: 'close' } });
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

/** A fresh server process for one scenario. */
export function startServer(name, scenarioName, nodeOptions = []) {
  const scenario = SCENARIOS[scenarioName];
  const main = fileURLToPath(new URL(`build/${name}.js`, import.meta.url));
  const child = spawn(
    'taskset',
    ['-c', SERVER_CORE, process.execPath, ...NODE_OPTIONS, ...nodeOptions, main, scenarioName],
    {
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
      env: { ...process.env, NODE_ENV: 'production' },
    },
  );
  const exited = once(child, 'exit');
  const reply = async () =>
    (await Promise.race([once(child, 'message'), exited.then(() => assert.fail(`${name} ended`))]))[0];
  const usage = () => (child.send('usage'), reply());
  const url = reply().then(({ port }) => `http://127.0.0.1:${port}`);
  return {
    verify: async () => verify(await url, scenario),
    /** Gives the requests served under load, and the CPU time that they took. */
    async run(seconds) {
      const before = await url.then(usage);
      const requests = await load(await url, scenario.request, seconds);
      const { cpuMicros, rss } = await usage();
      return { requests, cpuMicros: cpuMicros - before.cpuMicros, rss };
    },
    async stop() {
      if (child.connected) child.disconnect();
      await exited;
    },
  };
}

/** One round: the servers take turns of a second each, so that a slow spell of the machine falls on them all. */
export async function measureRound(servers, { warmUp, turns }) {
  try {
    for (const server of servers) await server.verify();
    // In turns too, since each end of a load sends some code back to be compiled again.
    for (let turn = 0; turn < warmUp; turn++) for (const server of servers) await server.run(1);
    const runs = servers.map(() => []);
    for (let turn = 0; turn < turns; turn++) {
      for (const [index, server] of servers.entries()) runs[index].push(await server.run(1));
    }
    for (const server of servers) await server.verify();
    const total = (all, key) => all.reduce((sum, run) => sum + run[key], 0);
    return runs.map((all) => ({ micros: total(all, 'cpuMicros') / total(all, 'requests'), rss: all.at(-1).rss }));
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
  }
}
