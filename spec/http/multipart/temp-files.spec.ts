import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import fs from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { digest } from '../../conformance/models.js';
import { eventually, gate, multipart, scratchFolder } from '../../support/http.js';
import { overEachTransport, overLiveTransports } from '../../support/transports.js';
import { file, head, held, only, start, stubbing } from './support.js';

describe('temporary files', () => {
  const descriptors = () => (existsSync('/proc/self/fd') ? readdirSync('/proc/self/fd').length : 0);

  overEachTransport(({ serve }) => {
    it('are removed when the response has ended, however it did', async () => {
      const server = await start({}, serve);
      expect((await server.send('/back', file)).text).to.equal('abc');
      expect((await server.send('/throw', file)).status).to.equal(500);
      expect((await server.send('/refuse', file)).status).to.equal(400);
      expect((await server.send('/', { ...file, body: file.body.subarray(0, -12) })).status).to.equal(400);
      await server.isClean();
    });

    it('are removed when a limit refuses the upload', async () => {
      const server = await start({ limits: { file: 300_000 } }, serve);
      const parts = [100_000, 1_000_000].map((size) => ['name="f"; filename="a"', Buffer.alloc(size)]);
      expect((await server.send('/', multipart(parts))).json.detail).to.include('limits.file');
      await server.isClean();
    });
  });

  overLiveTransports(({ serve }) => {
    it('are kept for a handler that is still at work when its client leaves', async () => {
      const server = await start({}, serve);
      held.gate = gate();
      const { socket } = await server.open(head(file.body.length).replace('/', '/hold'));
      socket.write(file.body);
      await eventually(() => expect(readdirSync(server.folder)).to.have.length(2));
      if (process.platform !== 'win32')
        expect(statSync(join(server.folder, readdirSync(server.folder)[0])).mode & 0o777).to.equal(0o600);
      await sleep(30);
      socket.destroy();
      await sleep(30);
      held.gate.open();
      await server.isClean();
      expect(server.errors).to.eql([]);
    });

    for (const fault of ['leaves', 'stalls']) {
      it(`leave no file or descriptor when a client ${fault} in mid-body`, async () => {
        const server = await start({ limits: { stallMillis: fault === 'stalls' ? 300 : 60_000 } }, serve);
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
  });

  it('get a missing folder made, or else a 503', async () => {
    const base = scratchFolder();
    expect((await (await start({ uploadDirectory: join(base, 'a/b') })).send('/back', file)).text).to.equal('abc');
    writeFileSync(join(base, 'file'), '');
    const server = await start({ uploadDirectory: join(base, 'file/below') });
    expect((await server.send('/back', file)).status).to.equal(503);
    expect(server.errors[0].message).to.include('Cannot store an upload');
  });

  it('get a 507 on a full disk, and leave nothing', async () => {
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

  it('are whole when the disk is slow and takes less than it is given', async () => {
    let largest = 0;
    stubbing('open', (open) => async (...args) => {
      const handle = await open(...args);
      const writev = async (chunks: Buffer[]) => {
        largest = Math.max(largest, Buffer.concat(chunks).length);
        await sleep(20);
        return handle.write(chunks[0]);
      };
      return Object.assign(handle, { writev });
    });
    const content = randomBytes(6_000_000);
    expect((await only([['name="f"; filename="a"', content]])).files[0]).to.include(digest(content));
    expect(largest).to.be.within(1, 1_500_000);
  });
});
