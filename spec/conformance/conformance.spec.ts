import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'chai';
import { DeclarationError, ValueResolver } from 'koa-argument-resolvers';
import { conformanceApp, conformanceContainer } from './app.js';
import { ROOT, scratchFolder } from '../support/http.js';
import { overEachTransport } from '../support/transports.js';

const recorded = (name: string) => fileURLToPath(new URL(`spec/conformance/recorded/${name}`, ROOT));
const linesOf = (name: string) => readFileSync(recorded(name), 'utf8').trim().split('\n');

const hasRepeatedHeader = (line: string) =>
  JSON.parse(line).steps.some(({ headers = {} }) => Object.values(headers).some(Array.isArray));

describe('conformance', () => {
  overEachTransport(({ listen, name }) => {
    // A cloud's gateway joins repeated header lines before the function sees them.
    const cases = linesOf('cases.jsonl').filter((line) => name !== 'serverless' || !hasRepeatedHeader(line));

    for (const via of name === 'HTTP/1.1' ? (['routes', 'mount'] as const) : (['routes'] as const)) {
      it(`passes ${cases.length} recorded cases through ${via}`, async () => {
        const { port, errors } = await listen(conformanceApp({ via }));
        const file = join(scratchFolder(), 'cases.jsonl');
        writeFileSync(file, cases.join('\n'));
        const report = await new Promise((resolve) => {
          execFile(process.execPath, [recorded('replay.mjs'), String(port), file], (_, stdout) => resolve(stdout));
        });
        expect(report).to.equal(`${cases.length} passed, 0 failed\n`);
        expect(errors).to.eql([]);
      });
    }
  });

  const values = conformanceContainer().get(ValueResolver);
  for (const { text, value, error } of linesOf('expressions.jsonl').map((line) => JSON.parse(line))) {
    it(`${error ? 'refuses' : 'evaluates'} ${text}`, () => {
      if (error) expect(() => values.resolve(text)).to.throw(DeclarationError);
      else expect(values.resolve(text)).to.eql(value);
    });
  }
});
