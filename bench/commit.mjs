import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

/** Builds the library as of a commit, under today's server and dependencies. Gives that server's main file. */
export function buildCommit(commit) {
  const folder = mkdtempSync(join(tmpdir(), 'bench-commit-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  const archive = join(folder, 'source.tar');
  execFileSync('git', ['archive', '--output', archive, commit, 'src', 'tsconfig.json', 'package.json'], { cwd: root });
  execFileSync('tar', ['-xf', archive], { cwd: folder });
  cpSync(join(root, 'bench/build'), join(folder, 'bench/build'), { recursive: true });
  for (const modules of ['node_modules', 'bench/node_modules']) {
    symlinkSync(realpathSync(join(root, modules)), join(folder, modules));
  }
  execFileSync(join(root, 'node_modules/.bin/tsc'), ['--noCheck', '-p', folder], { stdio: 'inherit' });
  return join(folder, 'bench/build/ours.js');
}
