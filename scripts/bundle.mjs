// Joins the modules in dist/ into a few for publishing: Node takes several times as long to load them one by one.
// Rollup, unlike esbuild, leaves classes their names, which messages and stored sessions show.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { rollup } from 'rollup';

const OWN_MODULE = /^[./].*\.js$/;
const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.values(exports).flatMap((target) => target.default ?? []);

const bundle = await rollup({
  input: Object.fromEntries(entries.map((file) => [relative('dist', file), file])),
  external: (specifier) => !OWN_MODULE.test(specifier),
  treeshake: false,
  // An entry that has only types is empty.
  onwarn: ({ code, message }) => assert.equal(code, 'EMPTY_BUNDLE', message),
});
for (const file of readdirSync('dist', { recursive: true })) if (file.endsWith('.js')) rmSync(join('dist', file));
await bundle.write({
  dir: 'dist',
  entryFileNames: '[name]',
  chunkFileNames: 'shared-[name].js',
  generatedCode: 'es2015',
  hoistTransitiveImports: false,
  minifyInternalExports: false,
});
