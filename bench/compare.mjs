// npm run bench -- [--json] [--rounds 7] [--only params,body] [--peers koa,self] [--chart FILE] [--profile FOLDER]
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { chart } from './chart.mjs';
import { measureRound, median, startServer } from './measure.mjs';
import { PEERS, SCENARIOS } from './scenarios.mjs';

const text = (fallback) => ({ type: 'string', default: fallback });
const { values: options } = parseArgs({
  options: {
    json: { type: 'boolean' },
    rounds: text('7'),
    turns: text('3'),
    'warm-up': text('4'),
    only: text(Object.keys(SCENARIOS).join()),
    peers: text(Object.keys(PEERS).join()),
    chart: text(''),
    profile: text(''),
  },
});
const peers = options.peers.split(',').filter(Boolean);
const servers = ['ours', ...peers];
const timing = { turns: Number(options.turns), warmUp: Number(options['warm-up']) };
const byServer = (names, valueOf) => Object.fromEntries(names.map((name) => [name, valueOf(name)]));
const profiling = (scenario, server) =>
  options.profile
    ? ['--cpu-prof', `--cpu-prof-dir=${String(options.profile)}`, `--cpu-prof-name=${scenario}-${server}.cpuprofile`]
    : [];

const results = {};
for (const scenario of options.only.split(',')) {
  const runs = byServer(servers, () => []);
  for (let round = 0; round < Number(options.rounds); round++) {
    // Each round starts with another server, so that drift favours none.
    const order = servers.map((_, index) => servers[(index + round) % servers.length]);
    const started = order.map((server) =>
      startServer(server === 'self' ? 'ours' : server, scenario, profiling(scenario, server)),
    );
    (await measureRound(started, timing)).forEach((run, index) => runs[order[index]].push(run));
  }
  const ratios = byServer(peers, (peer) => runs[peer].map(({ micros }, round) => micros / runs.ours[round].micros));
  const micros = byServer(servers, (server) => median(runs[server].map((run) => run.micros)));
  results[scenario] = { micros, ratios: byServer(peers, (peer) => Number(median(ratios[peer]).toFixed(2))) };

  console.log(`${scenario}: CPU time per request, resident memory, and their time over ours (median, least to most)`);
  for (const server of servers) {
    const all = ratios[server];
    const ratio = all
      ? `${median(all).toFixed(2)} (${Math.min(...all).toFixed(2)} to ${Math.max(...all).toFixed(2)})`
      : '';
    const megabytes = median(runs[server].map(({ rss }) => rss)) / 1e6;
    console.log(
      `  ${(PEERS[server] ?? server).padEnd(20)} ${micros[server].toFixed(1).padStart(6)} µs ${megabytes.toFixed(0).padStart(4)} MB  ${ratio}`,
    );
  }
}

if (options.chart) writeFileSync(options.chart, chart(results));
if (options.json) console.log(JSON.stringify(byServer(Object.keys(results), (scenario) => results[scenario].ratios)));
