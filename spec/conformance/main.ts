import type { AddressInfo } from 'node:net';
import { Redis } from 'ioredis';
import { RedisSessionStore } from 'koa-argument-resolvers/session';
import { conformanceApp } from './app.js';
import { reportUsage } from './usage.js';

const { PORT = '8080', REDIS_PORT, SESSION_SECRET, UPLOAD_DIRECTORY } = process.env;

// Requests report a lost connection, so the client need not.
const redis = REDIS_PORT ? new Redis(Number(REDIS_PORT), '127.0.0.1').on('error', () => {}) : undefined;
const app = conformanceApp({
  store: redis && new RedisSessionStore(redis),
  secret: SESSION_SECRET,
  uploadDirectory: UPLOAD_DIRECTORY,
});
const server = app.listen(Number(PORT), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo;
  console.log(`The conformance app is at http://127.0.0.1:${port}`);
  process.send?.({ port });
});

// Started by a test, it ends with that test.
process.on('disconnect', () => process.exit());
reportUsage();
