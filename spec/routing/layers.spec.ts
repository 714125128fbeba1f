import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect } from 'chai';

describe("OpenTelemetry's Koa instrumentation", () => {
  it('finds the route of each request, before and after a controller is bound', async () => {
    const program = fileURLToPath(new URL('traced-app.js', import.meta.url));
    const { stdout } = await promisify(execFile)(process.execPath, [program]);
    const traced = JSON.parse(stdout);
    for (const prefix of ['', '/mounted', '/nested']) {
      const routes = ['/users/:id', '/files/:name.:ext', '/users/:id', '/users/:id', '/late/:id'].map(
        (it) => prefix + it,
      );
      expect(traced[prefix].map(({ server }) => server)).to.eql(routes);
      expect(traced[prefix].map(({ router }) => router).slice(0, 4)).to.eql(routes.slice(0, 4));
    }
  });
});
