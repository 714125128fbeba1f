import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect } from 'chai';
import { ROOT } from './support/http.js';

// The debugger is told of every script, whether it came by `import` or by `require`.
const PROGRAM = `
  import { Session } from 'node:inspector';
  for (const peer of ['inversify', 'koa', '@koa/router']) await import(peer);
  const session = new Session();
  session.connect();
  session.post('Debugger.enable');
  session.on('Debugger.scriptParsed', ({ params }) => console.log(params.url));
  await import('koa-argument-resolvers');`;

describe('importing the main entry', () => {
  it('loads no package that only some apps need', async () => {
    const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', PROGRAM], {
      cwd: ROOT,
    });
    const loaded = [...stdout.matchAll(/.*node_modules\/((?:@[^/]+\/)?[^/]+)/g)].map(([, name]) => name);
    expect(stdout).to.include('/dist/index.js');
    expect(loaded).to.include('content-type');
    const seldomNeeded = [
      'acorn',
      'yaml',
      'dotenv',
      'properties-file',
      'iconv-lite',
      'koa-body',
      'formidable',
      'koa-session',
    ];
    expect(seldomNeeded.filter((name) => loaded.includes(name))).to.eql([]);
  });
});
