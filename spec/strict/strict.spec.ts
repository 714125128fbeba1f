import { execFile } from 'node:child_process';
import { copyFileSync, cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'chai';
import { ROOT, scratchFolder } from '../support/http.js';

const inRepository = (path: string) => fileURLToPath(new URL(path, ROOT));
const PROGRAM = inRepository('spec/strict/program.ts');
const COMPILERS = { 'TypeScript 7': 'node_modules', 'TypeScript 5.9': 'spec/client-generator/node_modules' };
const CURES = {
  untyped: 'Give this decorator { type: TheEnum } or { type: [the, literals] }',
  required: 'Give this decorator { required: false }',
  optional: 'Add ? or | undefined to the parameter, or give it a default',
};

/** Compiles the program beside an installed copy of the package. Gives each error's line, and its trap or its text. */
async function errorsOf(compiler: string, types: string[]) {
  const outer = scratchFolder();
  symlinkSync(inRepository('node_modules'), join(outer, 'node_modules'), 'junction');
  const cwd = join(outer, 'app');
  for (const path of ['dist', 'package.json']) {
    cpSync(inRepository(path), join(cwd, 'node_modules/koa-argument-resolvers', path), { recursive: true });
  }
  copyFileSync(PROGRAM, join(cwd, 'program.mts'));
  const settings = { module: 'nodenext', strict: true, skipLibCheck: true, experimentalDecorators: true };
  const compilerOptions = { ...settings, lib: ['es2022'], types, declaration: true, outDir: 'out' };
  writeFileSync(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  const tsc = inRepository(`${compiler}/typescript/bin/tsc`);
  const output = await new Promise<string>((resolve) => {
    execFile(process.execPath, [tsc], { cwd }, (_, stdout, stderr) => resolve(stdout + stderr));
  });
  return (output.match(/^\S.*/gm) ?? []).map((error) => {
    const trap = Object.keys(CURES).find((name) => error.includes(CURES[name]));
    return trap ? `${/\((\d+),/.exec(error)![1]} ${trap}` : error;
  });
}

describe('the strict switch', function () {
  this.timeout(120_000);
  const marked = readFileSync(PROGRAM, 'utf8')
    .split('\n')
    .flatMap((line, index) => / \/\/ (\w+)$/.exec(line)?.[0].replace(' //', String(index + 1)) ?? []);

  for (const [name, compiler] of Object.entries(COMPILERS)) {
    it(`makes ${name} refuse each trap with its cure, and nothing else`, async () => {
      expect(await errorsOf(compiler, ['node', 'koa-argument-resolvers/strict'])).to.eql(marked);
    });

    it(`is off for ${name} until it is named`, async () => {
      expect(await errorsOf(compiler, ['node'])).to.eql([]);
    });
  }
});
