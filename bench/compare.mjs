// npm run bench -- [--json] [--rounds 7] [--only params,body] [--peers koa,self] [--chart FILE] [--profile FOLDER]
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { chart } from './chart.mjs';
import { measure, median } from './measure.mjs';
import { PEERS, SCENARIOS } from './scenarios.mjs';

const text = (fallback) => ({ type: 'string', default: fallback });
const { values: options } = parseArgs({
  options: {
    json: { type: 'boolean' },
    rounds: text('7'),
    seconds: text('2'),
    'warm-up': text('3'),
    only: text(Object.keys(SCENARIOS).join()),
    peers: text(Object.keys(PEERS).join()),
    chart: text(''),
    profile: text(''),
  },
});
const peers = options.peers.split(',').filter(Boolean);
const servers = ['ours', ...peers];
const timing = { seconds: Number(options.seconds), warmUp: Number(options['warm-up']) };
const byServer = (names, valueOf) => Object.fromEntries(names.map((name) => [name, valueOf(name)]));

const results = {};
for (const scenario of options.only.split(',')) {
  const runs = byServer(servers, () => []);
  for (let round = 0; round < Number(options.rounds); round++) {
    // Each round starts with another server, so that drift favours none.
    for (const index of servers.keys()) {
      const server = servers[(index + round) % servers.length];
      const nodeOptions = options.profile
        ? ['--cpu-prof', `--cpu-prof-dir=${options.profile}`, `--cpu-prof-name=${scenario}-${server}.cpuprofile`]
        : [];
      runs[server].push(await measure(server === 'self' ? 'ours' : server, scenario, { ...timing, nodeOptions }));
    }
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
      `  ${(PEERS[server] ?? 'ours').padEnd(20)} ${micros[server].toFixed(1).padStart(6)} µs ${megabytes.toFixed(0).padStart(4)} MB  ${ratio}`,
    );
  }
}

if (options.chart) writeFileSync(options.chart, chart(results));
if (options.json) console.log(JSON.stringify(byServer(Object.keys(results), (scenario) => results[scenario].ratios)));
