import { expect } from 'chai';
import { RequestMapping, RequestParam, RequestPart } from 'koa-argument-resolvers';
import { digest } from '../../conformance/models.js';
import { multipart, serve } from '../../support/http.js';
import { start } from './support.js';

describe('a part with no file name', () => {
  const bytes = Buffer.from([0x89, 0x50, 0xff]);

  it('is a file where it is binary', async () => {
    const server = await start();
    const read = (...part) =>
      server.json(
        '/file',
        multipart([
          ['name="f"', ...part],
          ['name="a"', 'é'],
        ]),
      );
    expect(await read(bytes, 'Content-Type: image/png')).to.eql({
      a: 'é',
      filename: 'file',
      type: 'image/png',
      ...digest(bytes),
    });
    expect(await read(bytes)).to.include({ type: 'application/octet-stream', ...digest(bytes) });
    expect(await read('a,b', 'Content-Type: text/csv')).to.include({ type: 'text/csv', size: 3 });
  });

  it("is no file where it is a form's text, or larger than a file may be", async () => {
    const server = await start({ limits: { file: 2 } });
    expect((await server.send('/file', multipart([['name="f"', 'undefined']]))).faults).to.eql(['part f invalid']);
    expect((await server.send('/file', multipart([['name="f"', bytes]]))).json.detail).to.include('limits.file');
  });

  it('is no file where it nests others', async () => {
    const nested = [
      'name="f"',
      multipart([['filename="a"', 'x']], 'in').body,
      'Content-Type: multipart/mixed; boundary=in',
    ];
    expect((await (await start()).send('/file', multipart([nested]))).faults).to.eql(['part f invalid']);
  });

  it('is decoded only where it is asked for as text', async () => {
    class Mixed {
      @RequestMapping() read(@RequestPart() raw: Buffer, @RequestParam({ type: [String] }) note: string[]) {
        return [raw.toString('hex'), note];
      }
    }
    const server = await serve(Mixed);
    const raw = ['name="raw"', Buffer.from([0xe9])];
    const unread = ['name="other"', 'x', 'Content-Type: text/plain; charset=klingon'];
    expect(await server.json('/?note=1', multipart([raw, unread, ['name="note"', 'é']]))).to.eql(['e9', ['1', 'é']]);
    expect((await server.send('/', multipart([raw, ['name="note"', raw[1]]]))).faults).to.eql([
      'part note undecodable',
    ]);
  });
});
