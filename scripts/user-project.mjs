import assert from 'node:assert/strict';
import { execSync, spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const base = mkdtempSync(join(tmpdir(), 'package-check-'));
process.on('exit', () => rmSync(base, { recursive: true, force: true }));

// Without this project's tools and npm settings, which a user would not have.
export const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name)),
);
env.PATH = env.PATH.split(':')
  .filter((folder) => !folder.includes('node_modules'))
  .join(':');

/** Packs this project, and gives the tarball's path. */
export function packedTarball() {
  const printed = execSync(`npm pack --silent --pack-destination ${base}`, { encoding: 'utf8' });
  return join(base, printed.trim().split('\n').at(-1));
}

/** An empty folder, and ways to work in it. */
export function emptyProject(name) {
  const cwd = join(base, name);
  mkdirSync(cwd);
  const run = (command) => {
    console.log(`${name}$ ${command}`);
    const { status, stdout, stderr } = spawnSync(command, { cwd, env, encoding: 'utf8', shell: true });
    if (status !== 0) throw new Error(`${command}\n${stdout}${stderr}`);
    return stdout;
  };
  return {
    cwd,
    run,
    write: (file, text) => writeFileSync(join(cwd, file), text),
    expectWorks: (command) => assert.equal(run(command), 'works\n'),
  };
}

export const PROGRAMS = ['first-program', 'on-demand-program'];

/** A project with the programs, each of which prints "works". Its compiler checks the package's declarations too. */
export function programsProject(name) {
  const project = emptyProject(name);
  const compilerOptions = {
    target: 'es2022',
    module: 'nodenext',
    strict: true,
    types: ['node'],
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    outDir: 'out',
  };
  project.write('package.json', '{ "type": "module", "private": true }');
  project.write('tsconfig.json', JSON.stringify({ compilerOptions, include: ['*.ts'] }));
  for (const program of PROGRAMS) copyFileSync(`spec/fixtures/${program}.ts`, join(project.cwd, `${program}.ts`));
  return {
    ...project,
    compileAndRun: () => {
      project.run('rm -rf out && node_modules/.bin/tsc');
      for (const program of PROGRAMS) project.expectWorks(`node out/${program}.js`);
    },
  };
}
