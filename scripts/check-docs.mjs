// Compiles every TypeScript block of the manual, runs those that are tests, and follows its links.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { blocksOf, sectionsOf } from './markdown.mjs';

const OUT = 'build/docs';
// These need packages that this project lacks, and are run in folders of their own.
const RECIPES = 'docs/recipes.md';
const pages = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => join('docs', name)),
];
const anchorsOf = (page) => sectionsOf(page).map(({ anchor }) => anchor);

rmSync(OUT, { recursive: true, force: true });
for (const page of pages) {
  const folder = join(OUT, basename(page, '.md'));
  mkdirSync(folder, { recursive: true });
  for (const [index, { language, name, code }] of blocksOf(page).entries()) {
    if (language === 'ts' && page !== RECIPES) writeFileSync(join(folder, name ?? `block-${index}.ts`), code);
  }
  for (const [, link, anchor] of readFileSync(page, 'utf8').matchAll(/\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)/g)) {
    const target = link ? join(dirname(page), link) : page;
    if (!existsSync(target) || (anchor && !anchorsOf(target).includes(anchor))) {
      console.error(`${page} links to ${link}#${anchor ?? ''}, which is not there.`);
      process.exitCode = 1;
    }
  }
}

// The settings are the README's own.
const { compilerOptions } = JSON.parse(
  blocksOf('README.md')
    .find(({ name }) => name === 'tsconfig.json')
    .code.replace(/^.*\n/, ''),
);
// An entry of `types` is not found by the name of the package that it stands in.
const types = [...compilerOptions.types, 'mocha'].map((name) => name.replace('koa-argument-resolvers/', '../../dist/'));
writeFileSync(
  join(OUT, 'tsconfig.json'),
  JSON.stringify({ compilerOptions: { ...compilerOptions, types, rootDir: '.', outDir: 'out' } }),
);
execFileSync('tsc', ['-p', OUT], { stdio: 'inherit' });
execFileSync('mocha', ['--no-config', '--reporter', 'dot', `${OUT}/out/**/*.spec.js`], { stdio: 'inherit' });
