// Holds src/ to the layering that docs/architecture.md describes.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

const WIRE = ['errors', 'promises', 'strict', 'http'];
const BASE = [...WIRE, 'request', 'handler', 'values', 'binding', 'messages'];
const MAY_IMPORT = {
  errors: [],
  promises: [],
  strict: [],
  http: ['errors', 'promises'],
  request: [...WIRE, 'handler/handler-method', 'session/http-session'],
  handler: [...WIRE, 'request', 'binding/types'],
  values: ['errors'],
  binding: [...WIRE, 'request', 'messages/json-safe'],
  messages: [...WIRE, 'binding'],
  resolvers: [...BASE, 'session/http-session'],
  responses: BASE,
  session: [...BASE, 'responses'],
  pipeline: [...BASE, 'resolvers/typing', 'responses'],
  routing: [...BASE, 'responses', 'pipeline'],
  adapter: [...BASE, 'pipeline', 'routing'],
  container: [...BASE, 'resolvers', 'responses', 'session', 'pipeline', 'adapter'],
  openapi: [...BASE, 'resolvers', 'responses', 'pipeline', 'routing', 'adapter'],
  testing: [...BASE, 'pipeline', 'adapter', 'container'],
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
    if (target === 'on-demand.cjs') continue;
    if (!allowed.some((prefix) => target.startsWith(`${prefix}/`) || target === `${prefix}.js`))
      breaches.push(`${file} may not import ${target}`);
  }
}
for (const breach of breaches) console.error(breach);
process.exitCode = breaches.length > 0 ? 1 : 0;
