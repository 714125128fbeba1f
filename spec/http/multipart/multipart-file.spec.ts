import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { multipart, scratchFolder } from '../../support/http.js';
import { file, start, stubbing } from './support.js';

describe('an uploaded file', () => {
  it('moves a file, to another file system too', async () => {
    const server = await start();
    const move = async (folder: string) => {
      const to = join(folder, 'kept');
      expect((await server.send(`/move?to=${encodeURIComponent(to)}`, file)).text).to.equal('abc');
      await server.isClean();
      expect([readdirSync(folder), readFileSync(to, 'utf8')]).to.eql([['kept'], 'abc']);
    };
    await move(scratchFolder());
    if (existsSync('/dev/shm')) await move(scratchFolder('/dev/shm'));
    stubbing(
      'rename',
      (rename) => (from, to) =>
        from.startsWith(server.folder)
          ? Promise.reject(Object.assign(new Error(), { code: 'EXDEV' }))
          : rename(from, to),
    );
    await move(scratchFolder());
  });

  it.skip('can be streamed and moved when it is a small part in memory', async () => {
    const server = await start();
    const nameless = multipart([['name="file"', 'abc', 'Content-Type: text/csv']]);
    const to = join(scratchFolder(), 'kept');
    expect((await server.send('/back', nameless)).text).to.equal('abc');
    expect((await server.send(`/move?to=${encodeURIComponent(to)}`, nameless)).text).to.equal('abc');
    expect(readFileSync(to, 'utf8')).to.equal('abc');
  });
});
