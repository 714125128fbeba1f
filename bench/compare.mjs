// npm run bench -- [options]; docs/speed.md lists them.
import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { chart } from './chart.mjs';
import { buildCommit } from './commit.mjs';
import { measureRound, median, pinLoad } from './measure.mjs';
import { PEERS } from './peers.mjs';
import { summarize } from './profile.mjs';
import { lines, tables } from './report.mjs';
import { SCENARIOS } from './scenarios.mjs';

const [text, flag] = [{ type: 'string' }, { type: 'boolean' }];
const { values: given } = parseArgs({
  options: {
    only: text,
    peers: text,
    against: text,
    quick: flag,
    rounds: text,
    'warm-up': text,
    seconds: text,
    connections: text,
    profile: text,
    chart: text,
    tables: flag,
    json: flag,
  },
});
const options = {
  only: Object.keys(SCENARIOS).join(),
  peers: 'koa,floor,nestFastify,routingControllers,fastify',
  against: '',
  rounds: 5,
  'warm-up': 1.5,
  seconds: 0.8,
  ...(given.quick && { peers: 'koa', rounds: 1, seconds: 1.5 }),
  ...(given.profile && { peers: '', rounds: 1, seconds: 3 }),
  ...given,
};
const timing = { warmUp: Number(options['warm-up']), seconds: Number(options.seconds), profile: options.profile };

function chosen(list, known) {
  const names = list.split(',').filter(Boolean);
  for (const name of names)
    assert.ok(!known || name in known, `${name} is not one of ${Object.keys(known ?? {}).join()}`);
  return names;
}
const byName = (names, valueOf) => Object.fromEntries(names.map((name) => [name, valueOf(name)]));
const mainOf = (server) => fileURLToPath(new URL(`build/${server === 'self' ? 'ours' : server}.js`, import.meta.url));

const scenarios = chosen(options.only, SCENARIOS);
const mains = {
  ...byName(['ours', ...chosen(options.peers, PEERS)], mainOf),
  ...byName(chosen(options.against), buildCommit),
};

function saveProfile(name, profile) {
  const file = join(options.profile, `${name}.cpuprofile`);
  mkdirSync(options.profile, { recursive: true });
  writeFileSync(file, JSON.stringify(profile));
  console.log(`${file}\n${summarize(profile)}\n`);
}

async function measure(scenario) {
  const servers = Object.keys(mains).filter((server) => !PEERS[server]?.lacks?.includes(scenario));
  const load = { ...SCENARIOS[scenario], ...(options.connections && { connections: Number(options.connections) }) };
  const runs = byName(servers, () => []);
  for (let round = 0; round < Number(options.rounds); round++) {
    // Each round starts with another server, so that drift favours none.
    const order = servers.map((_, index) => servers[(index + round) % servers.length]);
    const files = order.map((server) => mains[server]);
    for (const [index, run] of (await measureRound(files, scenario, load, timing)).entries()) {
      runs[order[index]].push(run);
      if (run.profile) saveProfile(`${scenario}-${order[index]}`, run.profile);
    }
  }
  return byName(servers, (server) => ({
    micros: median(runs[server].map(({ micros }) => micros)),
    megabytes: median(runs[server].map(({ rss }) => rss)) / 1e6,
    ratios: runs[server].map(({ micros }, round) => micros / runs.ours[round].micros),
  }));
}

pinLoad();
const results = {};
for (const scenario of scenarios) {
  results[scenario] = await measure(scenario);
  console.log(lines(scenario, results[scenario]));
}

const others = Object.keys(mains).slice(1);
if (options.chart) writeFileSync(options.chart, chart(results));
if (options.tables) console.log(tables(results, others));
if (options.json) {
  const ratiosIn = (result) =>
    byName(others, (server) => result[server] && Number(median(result[server].ratios).toFixed(2)));
  console.log(JSON.stringify(byName(scenarios, (scenario) => ratiosIn(results[scenario]))));
}
