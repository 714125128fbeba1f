import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createLoad } from './load.mjs';

const [SERVER_CORE, LOAD_CORE] = ['0', '1'];
const TURN_MILLIS = 25;
// A server that waits its turn would otherwise shrink its heap and drop compiled code, as a busy one never does.
const NODE_OPTIONS = ['--no-memory-reducer'];

export const median = (values) => {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
};

/** This process makes the load, so it keeps off the servers' core. */
export const pinLoad = () => execFileSync('taskset', ['-a', '-p', '-c', LOAD_CORE, String(process.pid)]);

async function verify(name, port, { request, status = 200, answer, refused }) {
  const send = async ({ path, headers, ...options }) => {
    const url = `http://127.0.0.1:${port}${path}`;
    const response = await fetch(url, { ...options, headers: { ...headers, connection: 'close' } });
    return [response.status, await response.text()];
  };
  const [sentStatus, text] = await send(request);
  const complaint = `${name} answered ${sentStatus} ${text.slice(0, 500)}`;
  assert.equal(sentStatus, status, complaint);
  if (answer instanceof RegExp) assert.match(text, answer, complaint);
  else assert.deepEqual(typeof answer === 'string' ? text : JSON.parse(text), answer, complaint);
  for (const [index, bad] of refused.entries()) {
    const [refusal, reason] = await send(bad);
    assert.equal(refusal, 400, `${name} answered bad request ${index} with ${refusal} ${reason}`);
  }
}

/** A fresh server process for one scenario, with a temporary folder of its own for uploads. */
function spawnServer(main, scenarioName) {
  const folder = mkdtempSync(join(tmpdir(), 'bench-uploads-'));
  const child = spawn('taskset', ['-c', SERVER_CORE, process.execPath, ...NODE_OPTIONS, main, scenarioName], {
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    env: { ...process.env, NODE_ENV: 'production', TMPDIR: folder },
  });
  const exited = once(child, 'exit');
  const reply = async () =>
    (await Promise.race([once(child, 'message'), exited.then(() => assert.fail(`${main} ended`))]))[0];
  return {
    listening: reply(),
    ask(question) {
      child.send(question);
      return reply();
    },
    async stop() {
      if (child.connected) child.disconnect();
      await exited;
      rmSync(folder, { recursive: true });
    },
  };
}

/**
 * The servers take short turns, so that a slow spell of the machine falls on them all, until they have had so much CPU
 * time each, on average. By the wall clock, a busy machine would leave them cold.
 */
async function takeTurns(servers, seconds) {
  const usages = () => Promise.all(servers.map((server) => server.ask('usage')));
  const before = await usages();
  const requests = servers.map(() => 0);
  let spent;
  do {
    for (const [index, { load }] of servers.entries()) requests[index] += await load.run(TURN_MILLIS);
    spent = (await usages()).map(({ cpuMicros, rss }, index) => ({ cpu: cpuMicros - before[index].cpuMicros, rss }));
  } while (spent.reduce((sum, { cpu }) => sum + cpu, 0) < seconds * 1e6 * servers.length);
  return spent.map(({ cpu, rss }, index) => ({ micros: cpu / requests[index], rss }));
}

/** One round on fresh servers. Gives each one's CPU time per request, its resident memory and, if asked, its profile. */
export async function measureRound(mains, scenarioName, scenario, { warmUp, seconds, profile }) {
  const servers = mains.map((main) => ({ main, ...spawnServer(main, scenarioName) }));
  const forEach = (work) => Promise.all(servers.map(work));
  const verifyAll = () => forEach(async ({ main, listening }) => verify(main, await listening, scenario));
  try {
    await forEach(async (server) => (server.load = createLoad(await server.listening, scenario)));
    await verifyAll();
    await takeTurns(servers, warmUp);
    if (profile) await forEach((server) => server.ask('startProfile'));
    const runs = await takeTurns(servers, seconds);
    const profiles = profile ? await forEach((server) => server.ask('stopProfile')) : [];
    await verifyAll();
    return runs.map((run, index) => ({ ...run, profile: profiles[index] }));
  } finally {
    for (const { load } of servers) load?.close();
    await forEach((server) => server.stop());
  }
}
