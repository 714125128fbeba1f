import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { safeFilename } from '#internal/http/multipart/filenames.js';
import { expect } from 'chai';
import iconv from 'iconv-lite';
import {
  Int,
  MultipartFile,
  MultipartRequest,
  RequestMapping,
  RequestParam,
  RequestPart,
} from 'koa-argument-resolvers';
import sinon from 'sinon';
import { digest, Item } from '../../conformance/models.js';
import { eventually, gate, later, multipart, scratchFolder, serve, type Setup } from '../../support/http.js';

describe('multipart', () => {
  let hold = gate();
  class Uploads {
    @RequestMapping()
    async all({ fields, files }: MultipartRequest) {
      const echoed: unknown[] = [];
      for (const file of [...files.values()].flat()) {
        echoed.push({
          name: file.name,
          filename: file.filename,
          sent: file.originalFilename,
          type: file.contentType,
          ...digest(await file.bytes()),
        });
      }
      return { fields, files: echoed };
    }
    @RequestMapping('/none') none() {
      return 'unread';
    }
    @RequestMapping('/throw') throws(_file: MultipartFile) {
      throw new Error('failed');
    }
    @RequestMapping('/refuse') refuses(_file: MultipartFile, @RequestParam() _n: number) {}
    @RequestMapping('/back') back(file: MultipartFile) {
      return file.stream();
    }
    @RequestMapping('/hold') async holds(file: MultipartFile) {
      await hold.opened;
      await file.bytes();
    }
    @RequestMapping('/move') async move(file: MultipartFile, to: string) {
      await file.moveTo(to);
      return file.text();
    }
    @RequestMapping('/parts')
    parts(
      @RequestPart({ type: [Item] }) items: Item[],
      @RequestPart({ type: Int }) n: number,
      @RequestPart() text: string,
      @RequestPart() bytes: Buffer,
    ) {
      return [items, n, text, bytes.toString('hex')];
    }
  }
  async function start(setup?: Setup) {
    const folder = scratchFolder();
    const server = await serve(Uploads, { uploadDirectory: folder, ...setup });
    return Object.assign(server, { folder, isClean: () => eventually(() => expect(readdirSync(folder)).to.eql([])) });
  }
  const file = multipart([
    ['name="file"; filename="a"', 'abc'],
    ['name="_file"; filename="a"', 'abc'],
  ]);
  const head = (length: number) =>
    `POST / HTTP/1.1\nContent-Type: multipart/form-data; boundary=XbX\nContent-Length: ${length}`;
  const descriptors = () => (existsSync('/proc/self/fd') ? readdirSync('/proc/self/fd').length : 0);

  it('takes uploads from fetch and curl byte for byte', async function () {
    const server = await start();
    // Near misses of a boundary, at every offset in a chunk.
    const content = Buffer.concat(
      Array.from({ length: 3000 }, (_, index) => [
        randomBytes(index % 997),
        Buffer.from(`\r\n${'-'.repeat(index % 40)}`),
      ]).flat(),
    );
    const form = new FormData();
    form.append('a "b"', 'é\r\n');
    form.append('file', new Blob([content], { type: 'image/png' }), '渠 "x".png');
    const expected = { name: 'file', type: 'image/png', ...digest(content) };
    expect(await (await fetch(server.url, { method: 'POST', body: form })).json()).to.eql({
      fields: { 'a "b"': ['é\r\n'] },
      files: [{ ...expected, filename: '渠 _x_.png', sent: '渠 "x".png' }],
    });
    const path = join(scratchFolder(), 'é.png');
    writeFileSync(path, content);
    const curl = await promisify(execFile)('curl', [
      '-sS',
      '--noproxy',
      '*',
      '-F',
      'a=1',
      '-F',
      `file=@${path}`,
      server.url,
    ]).catch((error) => {
      if (error.code === 'ENOENT' && !process.env.CI) this.skip();
      throw error;
    });
    expect(JSON.parse(curl.stdout)).to.eql({
      fields: { a: ['1'] },
      files: [{ ...expected, filename: 'é.png', sent: 'é.png' }],
    });
    await server.isClean();
  });

  describe("closes formidable's and koa-body's traps:", () => {
    const only = async (parts, boundary?: string, method?: string) =>
      (await start()).json('/', { ...multipart(parts, boundary), method });

    it('a text part with a transfer encoding', async () => {
      const parts = [
        ['name="a"', 'é', 'Content-Transfer-Encoding: 8bit'],
        ['name="a"', 'w6k=', 'Content-Transfer-Encoding: base64'],
      ];
      expect((await only(parts)).fields).to.eql({ a: ['é', 'é'] });
    });
    it('base64 that is wrapped into lines', async () => {
      const content = randomBytes(100_000);
      const wrapped = content.toString('base64').replace(/.{76}/g, '$&\r\n');
      const { files } = await only([['name="f"; filename="a"', wrapped, 'Content-Transfer-Encoding: BASE64']]);
      expect(files[0]).to.include(digest(content));
    });
    it('a boundary that names another format', async () => {
      for (const boundary of ['json', 'x-urlencoded-octet-stream'])
        expect((await only([['name="a"', '1']], boundary)).fields).to.eql({ a: ['1'] });
    });
    it('a field with a type, and a file with none', async () => {
      const { fields, files } = await only([
        ['name="a"', iconv.encode('渠', 'gbk'), 'Content-Type: text/plain; charset=GBK'],
        ['filename="b"; name="f"', 'x'],
      ]);
      expect([fields, files[0].name, files[0].type]).to.eql([{ a: ['渠'] }, 'f', 'application/octet-stream']);
    });
    it('an empty file', async () =>
      expect((await only([['name=f; filename=e', '']])).files[0]).to.include({ filename: 'e', size: 0 }));
    it('folders in a name, and filename*', async () => {
      const names = [
        'filename="../../etc/passwd"',
        'filename="C:\\dir\\a.txt"',
        `filename="x"; filename*=UTF-8''%E2%82%AC%2F..%2Fb.txt`,
        'filename="a\\"b"',
      ];
      const { files } = await only(names.map((name) => [`name="f"; ${name}`, 'x']));
      expect(files.map(({ filename, sent }) => [filename, sent])).to.eql([
        ['passwd', '../../etc/passwd'],
        ['a.txt', 'C:\\dir\\a.txt'],
        ['b.txt', '€/../b.txt'],
        ['a_b', 'a"b'],
      ]);
    });
    it('DELETE, and more than 1,000 fields', async () => {
      const values = Array.from({ length: 1500 }, (_, index) => String(index));
      expect(
        (
          await only(
            values.map((value) => ['name="__proto__"', value]),
            'b',
            'DELETE',
          )
        ).fields.__proto__,
      ).to.eql(values);
    });
    it('a character split between two packets', async () => {
      const { body } = multipart([['name="渠"; filename="道"', 'x']]);
      const { socket, received } = await (await start()).open(head(body.length));
      const middle = body.indexOf('渠') + 1;
      socket.write(body.subarray(0, middle));
      await sleep(30);
      socket.write(body.subarray(middle));
      await eventually(() => expect(received.text).to.include('"name":"渠","filename":"道"'));
    });
    it('errors with no status', async () => {
      const server = await start();
      const broken = [
        [['name="a"', '1', 'Content-Transfer-Encoding: rot13']],
        [['nom="a"', '1']],
        [['name="a"', '1', 'no header']],
        [['name="a"', Buffer.from([0xe9])]],
      ];
      for (const parts of broken) expect((await server.send('/', multipart(parts))).status).to.equal(400);
      expect((await server.send('/', { ...file, body: 'no boundary in here' })).faults).to.eql(['body malformed']);
      expect(server.errors).to.eql([]);
    });
  });

  it('makes a file name safe on any system', () => {
    const names = {
      '..': 'file',
      '': 'file',
      '.htaccess': 'htaccess',
      'a.txt. ': 'a.txt',
      'NUL.txt': '_NUL.txt',
      'a\0b\r\n.txt': 'a_b__.txt',
      'x:stream': 'x_stream',
      'a\u202Egpj.exe': 'a_gpj.exe',
    };
    for (const [sent, safe] of Object.entries(names)) expect(safeFilename(sent)).to.equal(safe);
    expect(safeFilename(`${'渠'.repeat(200)}.txt`)).to.equal(`${'渠'.repeat(83)}.txt`);
  });

  it('reads parts through converters, compressed or not', async () => {
    const server = await start();
    const rest = [
      ['name="n"', ' 7 '],
      ['name="text"; filename="t"', 'é', 'Content-Type: text/html'],
      ['name="bytes"', Buffer.from([0xff])],
    ];
    const expected = [[{ qty: 1 }, { qty: 2 }], 7, 'é', 'ff'];
    expect(await server.json('/parts', multipart([['name="items"', '[{"qty":1},{"qty":2}]'], ...rest]))).to.eql(
      expected,
    );
    const { body, headers } = multipart([
      ['name="items"', '{"qty":1}'],
      ['name="items"', '{"qty":2}', 'Content-Type: application/json'],
      ...rest,
    ]);
    expect(
      await server.json('/parts', { body: gzipSync(body), headers: { ...headers, 'content-encoding': 'gzip' } }),
    ).to.eql(expected);
    expect((await server.send('/back', { form: 'file=a.txt' })).json.detail).to.equal(
      "Parameter 'file' must be a file in a multipart/form-data body.",
    );
  });

  it('is not parsed on a route that does not ask', async () => {
    expect((await (await start()).send('/none', { ...file, body: 'broken' })).text).to.equal('unread');
  });

  it('removes files when the response has ended, however it did', async () => {
    const server = await start();
    expect((await server.send('/back', file)).text).to.equal('abc');
    expect((await server.send('/throw', file)).status).to.equal(500);
    expect((await server.send('/refuse', file)).status).to.equal(400);
    expect((await server.send('/', { ...file, body: file.body.subarray(0, -12) })).status).to.equal(400);
    await server.isClean();
  });

  it('keeps files for a handler that is still at work when its client leaves', async () => {
    const server = await start();
    hold = gate();
    const { socket } = await server.open(head(file.body.length).replace('/', '/hold'));
    socket.write(file.body);
    await eventually(() => expect(readdirSync(server.folder)).to.have.length(2));
    if (process.platform !== 'win32')
      expect(statSync(join(server.folder, readdirSync(server.folder)[0])).mode & 0o777).to.equal(0o600);
    await sleep(30);
    socket.destroy();
    await sleep(30);
    hold.open();
    await server.isClean();
    expect(server.errors).to.eql([]);
  });

  for (const fault of ['leaves', 'stalls']) {
    it(`leaves no file or descriptor when a client ${fault} in mid-body`, async () => {
      const server = await start({ limits: { stallMillis: fault === 'stalls' ? 300 : 60_000 } });
      await server.send('/', file);
      await server.isClean();
      const before = descriptors();
      const { socket, received } = await server.open(head(1_000_000));
      socket.write(multipart([['name="f"; filename="a"', Buffer.alloc(100_000)]]).body.subarray(0, 90_000));
      if (fault === 'stalls')
        await eventually(() => expect(received.text).to.match(/^HTTP\/1.1 408.*limits.stallMillis/s));
      else await eventually(() => expect(readdirSync(server.folder)).to.have.length(1));
      socket.destroy();
      await server.isClean();
      await eventually(() => expect(descriptors()).to.be.at.most(before));
    });
  }

  it('makes a missing folder, and answers 503 where it cannot', async () => {
    const base = scratchFolder();
    expect((await (await start({ uploadDirectory: join(base, 'a/b') })).send('/back', file)).text).to.equal('abc');
    writeFileSync(join(base, 'file'), '');
    const server = await start({ uploadDirectory: join(base, 'file/below') });
    expect((await server.send('/back', file)).status).to.equal(503);
    expect(server.errors[0].message).to.include('Cannot store an upload');
  });

  function stubbing(name: 'open' | 'rename', fake) {
    const stub = sinon.stub(fs, name);
    stub.callsFake(fake((stub as any).wrappedMethod));
    syncBuiltinESMExports();
    later(() => (stub.restore(), syncBuiltinESMExports()));
  }

  it('answers 507 on a full disk, and leaves nothing', async () => {
    const handles: fs.FileHandle[] = [];
    stubbing('open', (open) => async (...args) => {
      const handle = await open(...args);
      handles.push(handle);
      return Object.assign(handle, {
        writeFile: () => Promise.reject(Object.assign(new Error('no space'), { code: 'ENOSPC' })),
      });
    });
    const server = await start();
    expect(
      (await server.send('/back', multipart([['name="file"; filename="a"', Buffer.alloc(5_000_000)]]))).status,
    ).to.equal(507);
    await server.isClean();
    expect(handles.map(({ fd }) => fd)).to.eql([-1]);
  });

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
});
