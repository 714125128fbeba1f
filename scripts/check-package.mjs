// Installs the package in empty folders, as users do, and runs programs against it there.
import assert from 'node:assert/strict';
import { execSync, spawn } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { blocksOf } from './markdown.mjs';

const NAME = 'koa-argument-resolvers';
const PEERS = 'inversify reflect-metadata koa @koa/router';
const base = mkdtempSync(join(tmpdir(), 'package-check-'));
// Without this project's tools and npm settings, which a user would not have.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name)),
);
env.PATH = env.PATH.split(':')
  .filter((folder) => !folder.includes('node_modules'))
  .join(':');

function project(name) {
  const cwd = join(base, name);
  mkdirSync(cwd);
  const run = (command) => {
    console.log(`${name}$ ${command}`);
    try {
      return execSync(command, { cwd, env, encoding: 'utf8', stdio: 'pipe' });
    } catch (error) {
      throw new Error(`${command}\n${error.stdout}${error.stderr}`, { cause: error });
    }
  };
  return { cwd, run, write: (file, text) => writeFileSync(join(cwd, file), text) };
}

const program = readFileSync('spec/fixtures/first-program.ts', 'utf8');
const tsconfig = (more) =>
  JSON.stringify({
    compilerOptions: {
      target: 'es2022',
      module: 'nodenext',
      strict: true,
      types: ['node'],
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
      outDir: 'out',
      ...more,
    },
    include: ['*.ts'],
  });

function checkInstall(name, source, compilers) {
  const { cwd, run, write } = project(name);
  const expectWorks = (command) => assert.equal(run(command), 'works\n');
  write('package.json', '{ "type": "module" }');
  write('program.ts', program);
  write('tsconfig.json', tsconfig());
  run(`npm install ${source} ${PEERS} @types/node@20`);
  for (const compiler of compilers) {
    run(`npm install ${compiler} && rm -rf out && npx tsc`);
    expectWorks('node out/program.js');
  }
  return { cwd, run, write, expectWorks };
}

function checkOtherBuilds({ cwd, run, write, expectWorks }) {
  for (const peer of ['ioredis', 'class-validator', 'temporal-polyfill'])
    assert.ok(!existsSync(join(cwd, 'node_modules', peer)), peer);
  run(`node -e "for (const entry of ['', '/session', '/openapi', '/testing']) require('${NAME}' + entry)"`);

  run('npm install tsx @swc/core @swc/cli');
  write('explicit.ts', program.replace("{ defaultValue: '", "{ type: Int, defaultValue: '"));
  expectWorks('npx tsx explicit.ts');
  assert.throws(() => run('npx tsx program.ts'), /parameter 2 \(size\): Its type cannot be known/);
  expectWorks(
    'npx esbuild explicit.ts --bundle --minify --platform=node --outfile=out/bundle.cjs --log-level=error && node out/bundle.cjs',
  );

  write('.swcrc', blocksOf('docs/builds.md').find(({ code }) => code.includes('"jsc"')).code);
  expectWorks('npx swc program.ts -q -o out/swc.js > /dev/null && node out/swc.js');

  write('package.json', readFileSync(join(cwd, 'package.json'), 'utf8').replace('"module"', '"commonjs"'));
  expectWorks('rm -rf out && npx tsc && grep -q "require(" out/program.js && node out/program.js');
}

/** Does what the README says, in its order, with the tarball in place of the registry. */
async function checkReadme(tarball) {
  const { cwd, run, write } = project('readme');
  const blocks = blocksOf('README.md');
  const [install, start, test] = blocks
    .filter(({ language }) => language === 'sh')
    .map(({ code }) => code.trim().split('\n'));
  for (const command of install) run(command.replace(NAME, tarball));
  for (const { name, code } of blocks) if (name) write(name, code);

  const [serve, request] = start;
  const server = spawn('sh', ['-c', serve], { cwd, env, detached: true, stdio: 'inherit' });
  try {
    const expected = blocks.find(({ language }) => language === 'json').code;
    await sleep(1000);
    assert.deepEqual(
      JSON.parse(run(request.replace('curl', 'curl -sS --noproxy "*" --retry 30 --retry-delay 1 --retry-connrefused'))),
      JSON.parse(expected),
    );
  } finally {
    process.kill(-Number(server.pid));
  }
  assert.match(run(test.join(' && ')), /1 passing/);
}

try {
  execSync(`npm pack --silent --pack-destination ${base}`, { stdio: 'pipe' });
  const tarball = join(base, `${NAME}-${JSON.parse(readFileSync('package.json', 'utf8')).version}.tgz`);
  execSync(`publint --strict ${tarball}`, { stdio: 'inherit' });
  // The rule says that require() cannot load an ES module, which every supported Node can; checkOtherBuilds tries it.
  execSync(`attw ${tarball} --ignore-rules cjs-resolves-to-esm --format table-flipped --no-emoji`, {
    stdio: 'inherit',
  });

  checkOtherBuilds(checkInstall('packed', tarball, ['typescript@5.9', 'typescript@7']));
  checkInstall('git', `git+${pathToFileURL(resolve('.')).href}`, ['typescript@5.9', 'typescript@7']);
  await checkReadme(tarball);
  console.log('The package installs and runs.');
} finally {
  rmSync(base, { recursive: true, force: true });
}
