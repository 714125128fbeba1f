import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import multer from '@koa/multer';
import { expect } from 'chai';
import { digest } from '../../conformance/models.js';
import { multipart, scratchFolder } from '../../support/http.js';
import { file, start } from './support.js';

describe('after @koa/multer', () => {
  const form = multipart([
    ['name="a"', 'é'],
    ['name="f"; filename="dir/渠.txt"', 'abc', 'Content-Type: text/csv'],
  ]);
  const storages = { memory: () => ({}), disk: () => ({ dest: scratchFolder() }) };
  const modes = {
    single: (upload) => upload.single('f'),
    array: (upload) => upload.array('f'),
    fields: (upload) => upload.fields([{ name: 'f' }, { name: 'other' }]),
    any: (upload) => upload.any(),
  };

  for (const [storage, options] of Object.entries(storages)) {
    for (const [mode, middleware] of Object.entries(modes)) {
      it(`${mode}() with ${storage} storage, its files are used`, async () => {
        const server = await start({ before: (app) => app.use(middleware(multer(options()))) });
        expect(await server.json('/file', form)).to.eql({
          a: 'é',
          filename: '渠.txt',
          type: 'text/csv',
          ...digest(Buffer.from('abc')),
        });
        expect((await server.json('/', form)).files).to.have.length(1);
        expect((await server.send('/file', multipart([['name="a"', '1']]))).faults).to.eql(['part f missing']);
      });
    }

    it(`with ${storage} storage, a file can be streamed and moved`, async () => {
      const server = await start({ before: (app) => app.use(multer(options()).any()) });
      const to = join(scratchFolder(), 'kept');
      expect((await server.send('/back', file)).text).to.equal('abc');
      await server.send(`/move?to=${encodeURIComponent(to)}`, file);
      expect(readFileSync(to, 'utf8')).to.equal('abc');
    });
  }

  it('with storage elsewhere, reading a file is a fault that names the cure', async () => {
    const storage = {
      _handleFile: (_, { stream }, done) => stream.resume().on('end', () => done(null, { size: 3 })),
      _removeFile: (_, __, done) => done(),
    };
    const server = await start({ before: (app) => app.use(multer({ storage }).any()) });
    expect((await server.send('/file', form)).status).to.equal(500);
    expect(server.errors[0].message).to.include('disk or memory storage');
  });
});
