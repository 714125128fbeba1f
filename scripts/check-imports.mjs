// Holds src/ to the layering that docs/architecture.md describes.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

const BASE = ['errors', 'http', 'handler', 'values', 'binding'];
const MAY_IMPORT = {
  errors: [],
  http: ['errors'],
  handler: ['errors', 'http'],
  values: ['errors'],
  binding: ['errors', 'http'],
  resolvers: BASE,
  adapter: [...BASE, 'resolvers/shared'],
  container: [...BASE, 'resolvers', 'adapter'],
  openapi: [...BASE, 'resolvers/shared', 'adapter'],
  testing: [...BASE, 'adapter', 'container'],
};

const root = process.argv[2] ?? 'src';
const breaches = [];
for (const entry of readdirSync(root, { recursive: true })) {
  const file = entry.replaceAll('\\', '/');
  // Entry points stand at the top, and may import anything.
  if (!file.endsWith('.ts') || !file.includes('/')) continue;
  const [folder] = file.split('/');
  const allowed = [folder, ...(MAY_IMPORT[folder] ?? [])];
  const source = readFileSync(posix.join(root, file), 'utf8');
  for (const [, specifier] of source.matchAll(
    /(?:from|import)\s*\(?\s*'((?:\.|#|koa-argument-resolvers)[^']*)'(?=[;)])/g,
  )) {
    const target = specifier.startsWith('.') ? posix.join(posix.dirname(file), specifier) : specifier;
    if (!allowed.some((prefix) => target.startsWith(`${prefix}/`))) breaches.push(`${file} may not import ${target}`);
  }
}
for (const breach of breaches) console.error(breach);
process.exitCode = breaches.length > 0 ? 1 : 0;
