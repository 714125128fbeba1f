import { once } from 'node:events';
import { truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import contentDisposition from 'content-disposition';
import { FileResource, ResponseEntity } from 'koa-argument-resolvers';
import { eventually, scratchFolder, serve } from '../../support/http.js';
import { overEachTransport, overLiveTransports } from '../../support/transports.js';
import { answering, descriptorsIn, returning } from '../returning.js';

const [EARLIER, MODIFIED] = ['Tue, 31 Dec 2019 00:00:00 GMT', 'Wed, 01 Jan 2020 00:00:00 GMT'];
const DIGITS = '0123456789';

describe('a file resource', () => {
  let folder: string;
  let path: string;
  beforeEach(() => {
    folder = scratchFolder();
    path = join(folder, 'digits.txt');
    writeFileSync(path, DIGITS);
    utimesSync(path, 0, Date.parse(MODIFIED) / 1000 + 0.5);
  });
  const allClosed = () => eventually(() => expect(descriptorsIn(folder)).to.equal(0));

  overEachTransport((transport) => {
    it('is sent with its type, length and validators, for HEAD too', async () => {
      const server = await transport.serve(answering(() => new FileResource(pathToFileURL(path))));
      for (const method of ['GET', 'HEAD']) {
        const { status, text, headers } = await server.send('/', { method });
        expect([status, text]).to.eql([200, method === 'GET' ? DIGITS : '']);
        expect(headers.etag).to.match(/^"[\w-]+"$/);
        expect(headers).not.to.have.property('content-disposition');
        expect(headers).to.include({
          'content-type': 'text/plain; charset=utf-8',
          'content-length': '10',
          'last-modified': MODIFIED,
          'accept-ranges': 'bytes',
        });
      }
      await allClosed();
      expect(server.errors).to.eql([]);
    });

    it('answers ranges and conditions', async () => {
      const server = await transport.serve(answering(() => new FileResource(path)));
      const etag = (await server.send('/')).headers.etag!;
      const grid: [Record<string, string>, number, string?, string?][] = [
        [{ range: 'bytes=2-4' }, 206, '234', 'bytes 2-4/10'],
        [{ range: 'bytes=8-' }, 206, '89', 'bytes 8-9/10'],
        [{ range: 'bytes=8-99' }, 206, '89', 'bytes 8-9/10'],
        [{ range: 'bytes=-1' }, 206, '9', 'bytes 9-9/10'],
        [{ range: 'bytes=-99' }, 206, DIGITS, 'bytes 0-9/10'],
        [{ range: 'bytes=0-1, 2-3' }, 206, '0123', 'bytes 0-3/10'],
        [{ range: 'bytes=0-1,5-6' }, 200, DIGITS],
        [{ range: 'lines=0-1' }, 200, DIGITS],
        [{ range: 'bytes=a-b' }, 200, DIGITS],
        [{ range: 'bytes=10-' }, 416, undefined, 'bytes */10'],
        [{ range: 'bytes=-0' }, 416, undefined, 'bytes */10'],
        [{ range: 'bytes=0-0', 'if-range': etag }, 206, '0', 'bytes 0-0/10'],
        [{ range: 'bytes=0-0', 'if-range': MODIFIED }, 206, '0', 'bytes 0-0/10'],
        [{ range: 'bytes=0-0', 'if-range': `W/${etag}` }, 200, DIGITS],
        [{ range: 'bytes=99-', 'if-range': '"old"' }, 200, DIGITS],
        [{ range: 'bytes=0-0', 'if-range': EARLIER }, 200, DIGITS],
        [{ range: 'bytes=0-0', 'if-none-match': etag }, 304, ''],
        [{ 'if-modified-since': MODIFIED }, 304, ''],
        [{ 'if-modified-since': EARLIER }, 200, DIGITS],
        [{ 'if-match': etag, 'if-unmodified-since': EARLIER }, 200, DIGITS],
        [{ 'if-match': '"old"' }, 412],
        [{ 'if-unmodified-since': EARLIER }, 412],
      ];
      for (const [headers, status, text, range] of grid) {
        const answer = await server.send('/', { headers });
        const got = [answer.status, answer.json ? undefined : answer.text, answer.headers['content-range']];
        expect(got, JSON.stringify(headers)).to.eql([status, text, range]);
      }
      await allClosed();
      expect(server.errors).to.eql([]);
    });
  });

  overLiveTransports((transport) => {
    async function stalledDownload() {
      truncateSync(path, 2 ** 28);
      const server = await transport.serve(answering(() => new FileResource(path)));
      const { socket } = await server.open('GET / HTTP/1.1');
      await once(socket, 'data');
      return { server, socket: socket.pause() };
    }

    it('is closed quietly when the client leaves', async () => {
      const { server, socket } = await stalledDownload();
      socket.destroy();
      await allClosed();
      expect(server.errors).to.eql([]);
    });

    it('is cut off if it shrinks', async () => {
      const { server, socket } = await stalledDownload();
      truncateSync(path, 1);
      await new Promise((resolve) => socket.resume().once('close', resolve));
      expect(server.errors.map(({ message }) => message)).to.eql(['A file shrank while it was being sent.']);
      await allClosed();
    });
  });

  it('has another tag once it has changed, and may be empty', async () => {
    const server = await returning(() => new FileResource(path));
    const headers = { 'if-none-match': (await server.send('/')).headers.etag! };
    writeFileSync(path, '9876543210');
    expect((await server.send('/', { headers })).text).to.equal('9876543210');
    writeFileSync(path, '');
    expect(await server.send('/')).to.include({ status: 200, text: '' });
  });

  it('is a 404 that shows no path where there is no file', async () => {
    const server = await returning((ctx) =>
      ResponseEntity.ok(new FileResource(join(folder, ctx.query.name), { filename: 'a.txt' })).header(
        'Cache-Control',
        'max-age=999',
      ),
    );
    for (const name of ['missing', '.', 'digits.txt/below', 'a%00b', 'n'.repeat(300)]) {
      const { json, headers } = await server.send(`/?name=${name}`);
      expect(json, name).to.include({ status: 404, detail: 'There is no such file.' });
      expect(headers).not.to.have.any.keys('cache-control', 'content-disposition');
    }
    await allClosed();
    expect(server.errors).to.eql([]);
  });

  it('is saved under any name', async () => {
    let filename = '';
    const server = await returning(() => new FileResource(path, { filename }));
    for (const [given, saved = given] of [
      ['Receipt 7.pdf'],
      ['Reçu 渠 🧾.pdf'],
      ['é.txt'],
      ['a"; filename="b.exe'],
      ['a\r\nSet-Cookie: b=1'],
      ['100%25.txt'],
      ['half \ud83e.txt', 'half \ufffd.txt'],
      ['../..\\up.txt', 'up.txt'],
    ]) {
      filename = given;
      const header = (await server.send('/')).headers['content-disposition']!;
      expect(header).to.match(/^attachment; [ -~]+$/);
      expect(contentDisposition.parse(header).parameters.filename).to.equal(saved);
    }
    filename = '';
    expect((await server.send('/')).headers['content-disposition']).to.equal('attachment');
  });

  it('takes its type from its name or its path, within what the route produces', async () => {
    for (const [filename, produces, type] of [
      ['a.PDF', undefined, 'application/pdf'],
      ['pdf', undefined, 'text/plain; charset=utf-8'],
      ['a.jpg', ['image/png', 'image/jpeg'], 'image/jpeg'],
      ['a.jpg', 'image/*', 'image/jpeg'],
      ['a.html', 'application/pdf', 'application/pdf'],
    ] as const) {
      const server = await serve(answering(() => new FileResource(path, { filename }), produces));
      expect((await server.send('/')).headers['content-type']).to.equal(type);
    }
  });

  it('keeps what an entity around it says', async () => {
    const own = { 'Content-Type': 'text/x-digits', 'Content-Disposition': 'inline', ETag: '"v1"' };
    const file = new FileResource(path, { filename: 'a.txt' });
    const server = await returning((ctx) => new ResponseEntity(Number(ctx.query.status ?? 200), file, own));
    const part = await server.send('/', { headers: { range: 'bytes=1-2', 'if-range': '"v1"' } });
    expect(part).to.include({ status: 206, text: '12' });
    expect(part.headers).to.include({
      'content-type': 'text/x-digits',
      'content-disposition': 'inline; filename="a.txt"',
    });
    const headers = { range: 'bytes=1-2', 'if-none-match': '"v1"' };
    expect(await server.send('/', { headers })).to.include({ status: 304 });
    expect(await server.send('/?status=404', { headers })).to.include({ status: 404, text: DIGITS });
    expect(await server.send('/', { method: 'POST', headers })).to.include({ status: 200, text: DIGITS });
  });

  it('is closed when middleware fails, or answers with something else', async () => {
    const before = (app) =>
      app.use(async (ctx, next) => {
        await next();
        if (ctx.query.fail) ctx.throw(403);
        ctx.body = 'other';
      });
    const server = await returning(() => new FileResource(path), { before });
    expect((await server.send('/?fail=1')).status).to.equal(403);
    expect((await server.send('/')).text).to.equal('other');
    await allClosed();
  });
});
