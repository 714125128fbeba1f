import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect } from 'chai';
import { ROOT, scratchFolder } from '../../support/http.js';
import { PETSTORE, petstore } from '../petstore/app.js';
import { documentOf } from '../support.js';
import { CELLS, GridController } from './app.js';

const TSC = fileURLToPath(new URL('node_modules/typescript/bin/tsc', ROOT));

const USAGE = `
import { addPet, jsonPet, queryPoints } from './client/sdk.gen';

const { data } = await addPet({ body: { name: 'Polly', photoUrls: [] } });
export const status: 'available' | 'pending' | 'sold' | undefined = data?.status;
await queryPoints({ query: { value: [{ x: 1, label_text: 'a' }] } });
await jsonPet({ body: { value: { kind: 'cat', lives: 9 } } });
// @ts-expect-error A dog has no lives.
await jsonPet({ body: { value: { kind: 'dog', lives: 9 } } });
`;

describe("@hey-api/openapi-ts's client", () => {
  it('compiles for the grid and Petstore', async function () {
    this.timeout(120_000);
    const base = fileURLToPath(new URL('build/generated', ROOT));
    mkdirSync(base, { recursive: true });
    const folder = scratchFolder(base);
    const input = documentOf([GridController, ...petstore()], {}, PETSTORE);
    const { createClient } = await import(new URL('spec/client-generator/hey-api.mjs', ROOT).href);
    await createClient({
      input,
      output: join(folder, 'client'),
      logs: { level: 'silent', file: false },
    });
    const functions = readFileSync(join(folder, 'client/sdk.gen.ts'), 'utf8').match(/^export const/gm);
    expect(functions).to.have.length(CELLS.length + 19);
    writeFileSync(join(folder, 'usage.ts'), USAGE);
    const flags =
      '--ignoreConfig --noEmit --strict --skipLibCheck --module esnext --moduleResolution bundler --target es2022 --types node';
    const args = [TSC, ...flags.split(' '), 'usage.ts', 'client/index.ts'];
    await promisify(execFile)(process.execPath, args, { cwd: folder }).catch((error) => expect.fail(error.stdout));
  });
});
