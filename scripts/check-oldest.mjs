// Runs the built tests on the oldest peers that package.json allows.
// node scripts/check-oldest.mjs [--folder KEPT_INSTALL] [-- mocha's arguments]
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { OLDEST_PEERS, specifiers } from './peers.mjs';

const { values, positionals } = parseArgs({ options: { folder: { type: 'string' } }, allowPositionals: true });
const base = values.folder ? resolve(values.folder) : mkdtempSync(join(tmpdir(), 'oldest-'));
const peers = join(base, 'peers');

const packagesIn = (modules) =>
  readdirSync(modules).flatMap((name) =>
    name.startsWith('@') ? readdirSync(join(modules, name)).map((scoped) => `${name}/${scoped}`) : name,
  );

/** The copy links to this project's packages, but for the peers, so that those are all there is to install. */
function copyProject(copy) {
  cpSync('.', copy, { recursive: true, filter: (path) => !['node_modules', 'bench', '.git'].includes(path) });
  for (const name of packagesIn('node_modules')) {
    const old = join(peers, 'node_modules', name);
    const link = join(copy, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(name in OLDEST_PEERS && existsSync(old) ? old : realpathSync(join('node_modules', name)), link);
  }
}

mkdirSync(base, { recursive: true });
const copy = mkdtempSync(join(base, 'copy-'));
try {
  if (!existsSync(peers)) {
    execFileSync('npm', ['install', '--prefix', peers, '--no-audit', ...specifiers(OLDEST_PEERS)], {
      stdio: 'inherit',
    });
  }
  copyProject(copy);
  const mocha = resolve('node_modules/mocha/bin/mocha.js');
  const command = [mocha, '--require', './build/spec/container/inversify-8-names.js', ...positionals];
  process.exitCode = spawnSync(process.execPath, command, { cwd: copy, stdio: 'inherit' }).status ?? 1;
} finally {
  rmSync(values.folder ? copy : base, { recursive: true });
}
