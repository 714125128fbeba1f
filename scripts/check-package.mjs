// Installs the package in empty folders, as users do, and runs programs against it there.
// node scripts/check-package.mjs [the names of some checks]
import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { blocksOf } from './markdown.mjs';
import { OLDEST_PEERS, specifiers } from './peers.mjs';
import { emptyProject, packedTarball, PROGRAMS, programsProject } from './user-project.mjs';

const { name: NAME, exports, peerDependenciesMeta } = JSON.parse(readFileSync('package.json', 'utf8'));
const PEERS = Object.keys(OLDEST_PEERS).join(' ');
const TOOLS = '@types/node@20 typescript@7';
const tarball = packedTarball();
const buildsBlock = (part) => blocksOf('docs/builds.md').find(({ code }) => code.includes(part)).code;

function checkManifest() {
  execSync(`publint --strict ${tarball}`, { stdio: 'inherit' });
  // The rule says that require() cannot load an ES module, which every supported Node can; checkNpm tries it.
  execSync(`attw ${tarball} --ignore-rules cjs-resolves-to-esm --format table-flipped --no-emoji`, {
    stdio: 'inherit',
  });
}

function checkNpm() {
  const project = programsProject('npm');
  const { cwd, run, write, expectWorks, compileAndRun } = project;
  run(`npm install ${tarball} ${PEERS} ${TOOLS}`);
  compileAndRun();

  for (const peer of Object.keys(peerDependenciesMeta)) assert.ok(!existsSync(join(cwd, 'node_modules', peer)), peer);
  for (const [entry, target] of Object.entries(exports)) {
    if (target.default && entry !== './class-validator') run(`node -e "require('${NAME}${entry.slice(1)}')"`);
  }

  run('npm install tsx @swc/core @swc/cli');
  write('.swcrc', buildsBlock('"jsc"'));
  expectWorks('npx swc first-program.ts -q -o out/swc.js > /dev/null && node out/swc.js');
  checkEsbuild(project);

  run('npm install typescript@5.9');
  compileAndRun();
  run('npm pkg set type=commonjs');
  compileAndRun();
  run('grep -q "require(" out/first-program.js');
}

function checkEsbuild({ cwd, run, write, expectWorks }) {
  const program = readFileSync(join(cwd, 'first-program.ts'), 'utf8');
  write('explicit.ts', program.replace("{ defaultValue: '", "{ type: Int, defaultValue: '"));
  expectWorks('npx tsx explicit.ts');
  assert.throws(() => run('npx tsx first-program.ts'), /parameter 2 \(size\): Its type cannot be known/);

  // The bundles run where there is no package to fall back on.
  const alone = emptyProject('bundles');
  for (const command of buildsBlock('esbuild').replaceAll('\\\n', '').trim().split('\n')) {
    const [, bundle] = /--outfile=(\S+)/.exec(command);
    for (const main of ['explicit.ts', 'on-demand-program.ts']) {
      run(`${command.replace('main.ts', main)} --minify --log-level=error && mv ${bundle} ${alone.cwd}`);
      alone.expectWorks(`node ${bundle}`);
    }
  }
}

function checkGit() {
  const { run, compileAndRun } = programsProject('git');
  run(`npm install git+${pathToFileURL(resolve('.')).href} ${PEERS} ${TOOLS}`);
  compileAndRun();
}

/** As an app that has all these before it meets this package. */
function checkOldest() {
  const { run, compileAndRun } = programsProject('oldest');
  run(`npm install --save-exact ${specifiers(OLDEST_PEERS).join(' ')} @types/koa@2 @types/koa__router@12 ${TOOLS}`);
  run(`npm install ${tarball}`);
  // Inversify 7's name for it.
  run("sed -i 's/[.]rebind(/.rebindSync(/' first-program.ts");
  compileAndRun();
}

/** The path of a package manager or runtime, installed from npm. */
function tool(name, release) {
  const { cwd, run } = emptyProject(`${name}-itself`);
  run(`npm install --prefix . ${name}@${release}`);
  return join(cwd, 'node_modules/.bin', name);
}

/** Only npm reads all of npm's settings. */
const registry = () => `--registry ${execSync('npm config get registry', { encoding: 'utf8' }).trim()}`;

function checkPnpm() {
  const { run, write, compileAndRun } = programsProject('pnpm');
  // With nothing hoisted, a package that is used but not declared cannot be found.
  write('pnpm-workspace.yaml', 'hoist: false\nautoInstallPeers: false\nstrictPeerDependencies: true\n');
  run(`${tool('pnpm', '12')} add ${registry()} ${tarball} ${PEERS} @types/koa ${TOOLS}`);
  compileAndRun();
}

function checkYarn() {
  const { run, compileAndRun } = programsProject('yarn');
  const log = run(`${tool('yarn', '1')} add --no-cache ${registry()} file:${tarball} ${PEERS} ${TOOLS} 2>&1`);
  assert.doesNotMatch(log, /^warning.*(workspaces|koa-argument-resolvers@)/im);
  compileAndRun();
}

function checkBun() {
  const { run, expectWorks } = programsProject('bun');
  const bun = tool('bun', '1');
  run(`${bun} add ${registry()} ${tarball} ${PEERS}`);
  for (const program of PROGRAMS) expectWorks(`${bun} ${program}.ts`);
}

const CHECKS = {
  manifest: checkManifest,
  npm: checkNpm,
  git: checkGit,
  oldest: checkOldest,
  pnpm: checkPnpm,
  yarn: checkYarn,
  bun: checkBun,
};

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CHECKS)) CHECKS[name]();
console.log('The package installs and runs.');
