import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect } from 'chai';
import { DeclarationError, ValueResolver } from 'koa-argument-resolvers';
import { conformanceApp, conformanceContainer } from './app.js';
import { listen, ROOT } from '../support/http.js';

const recorded = (name: string) => fileURLToPath(new URL(`spec/conformance/recorded/${name}`, ROOT));
const linesOf = (name: string) => readFileSync(recorded(name), 'utf8').trim().split('\n');

describe('conformance', () => {
  for (const via of ['routes', 'mount'] as const) {
    it(`passes every recorded case through ${via}`, async () => {
      const { port, errors } = await listen(conformanceApp({ via }));
      const report = await new Promise((resolve) => {
        execFile(process.execPath, [recorded('replay.mjs'), String(port)], (_, stdout) => resolve(stdout));
      });
      expect(report).to.equal(`${linesOf('cases.jsonl').length} passed, 0 failed\n`);
      expect(errors).to.eql([]);
    });
  }

  const values = conformanceContainer().get(ValueResolver);
  for (const { text, value, error } of linesOf('expressions.jsonl').map((line) => JSON.parse(line))) {
    it(`${error ? 'refuses' : 'evaluates'} ${text}`, () => {
      if (error) expect(() => values.resolve(text)).to.throw(DeclarationError);
      else expect(values.resolve(text)).to.eql(value);
    });
  }
});
