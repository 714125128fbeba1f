import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { digest } from '../../conformance/models.js';
import { eventually, multipart, scratchFolder } from '../../support/http.js';
import { file, head, only, start } from './support.js';

describe('a multipart body', () => {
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

  it('may have a boundary that names another format', async () => {
    for (const boundary of ['json', 'x-urlencoded-octet-stream'])
      expect((await only([['name="a"', '1']], boundary)).fields).to.eql({ a: ['1'] });
  });

  it('may come with DELETE, and have more than 1,000 fields', async () => {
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

  it('may have a character split between two packets', async () => {
    const { body } = multipart([['name="渠"; filename="道"', 'x']]);
    const { socket, received } = await (await start()).open(head(body.length));
    const middle = body.indexOf('渠') + 1;
    socket.write(body.subarray(0, middle));
    await sleep(30);
    socket.write(body.subarray(middle));
    await eventually(() => expect(received.text).to.include('"name":"渠","filename":"道"'));
  });

  it('is refused when it is broken', async () => {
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

  it('is refused when it stops anywhere short of its closing delimiter', async () => {
    const server = await start();
    const { body, headers } = multipart([
      ['name="a"', '1'],
      ['name="f"; filename="f"', '2'],
    ]);
    const afterDelimiter = body.lastIndexOf('--XbX\r\n') + '--XbX\r\n'.length;
    for (const end of [afterDelimiter - 2, afterDelimiter, afterDelimiter + 1, -3, -4, -5]) {
      const { json } = await server.send('/', { headers, body: body.subarray(0, end) });
      expect(json.detail).to.include('ends before its closing boundary');
    }
    await server.isClean();
  });

  it('has no parts when it turns out to be empty', async () => {
    const headers = { ...file.headers, 'transfer-encoding': 'chunked' };
    expect(await (await start()).json('/', { headers, body: '' })).to.eql({ fields: {}, files: [] });
  });
});
