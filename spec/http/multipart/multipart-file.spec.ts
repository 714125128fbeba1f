import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect } from 'chai';
import { ModelAttribute, PostMapping } from 'koa-argument-resolvers';
import { z } from 'zod';
import { digest } from '../../conformance/models.js';
import { multipart, scratchFolder, serve } from '../../support/http.js';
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

  it('can be streamed and moved when it is a small part in memory', async () => {
    const server = await start();
    const nameless = multipart([['name="file"', 'abc', 'Content-Type: text/csv']]);
    const to = join(scratchFolder(), 'kept');
    expect((await server.send('/back', nameless)).text).to.equal('abc');
    expect((await server.send(`/move?to=${encodeURIComponent(to)}`, nameless)).text).to.equal('abc');
    expect(readFileSync(to, 'utf8')).to.equal('abc');
  });

  it('is a web File for a schema, with its content left on disk', async () => {
    const folder = scratchFolder();
    const content = randomBytes(300_000);
    class Photos {
      @PostMapping()
      async add(
        @ModelAttribute({ type: z.object({ photo: z.file().max(content.length).mime('image/png') }) }) { photo },
      ) {
        const read = [await photo.arrayBuffer(), await photo.slice(5, 9).arrayBuffer(), await buffer(photo.stream())];
        rmSync(join(folder, readdirSync(folder)[0]));
        const isGone = await photo.text().then(
          () => false,
          () => true,
        );
        return { name: photo.name, read: read.map((bytes) => digest(Buffer.from(bytes))), isGone };
      }
    }
    const server = await serve(Photos, { uploadDirectory: folder });
    const form = multipart([['name="photo"; filename="../a.png"', content, 'Content-Type: image/png; x=1']]);
    const read = [content, content.subarray(5, 9), content].map(digest);
    expect(await server.json('/', form)).to.eql({ name: 'a.png', read, isGone: true });
  });
});
