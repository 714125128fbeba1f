import { spawn } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import { expect } from 'chai';
import { eventually, forkServer, later, scratchFolder } from '../support/http.js';

async function freePort() {
  const probe = net.createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as net.AddressInfo;
  await once(probe.close(), 'close');
  return String(port);
}

async function startRedis(port: string, folder: string) {
  const redis = spawn('redis-server', ['--bind', '127.0.0.1', '--port', port, '--dir', folder, '--appendonly', 'yes']);
  later(() => redis.exitCode === null && redis.kill('SIGKILL') && once(redis, 'exit'));
  let log = '';
  redis.stdout.on('data', (chunk) => (log += chunk));
  await once(redis, 'spawn');
  await eventually(() => expect(log).to.include('Ready to accept connections'));
  return redis;
}

describe('two server processes on one Redis', () => {
  it('share a wizard and a flash message, fail only what needs Redis while it is away, and recover', async () => {
    const [port, folder] = [await freePort(), scratchFolder()];
    const redis = await startRedis(port, folder);
    const env = { REDIS_PORT: port, SESSION_SECRET: 'shared by both' };
    const [one, two] = await Promise.all([forkServer(env), forkServer(env)]);
    two.jar = one.jar;

    await one.json('/wizard/step', { form: 'name=neo&address.city=Oslo&attrs[k]=v' });
    const draft = { name: 'neo', address: { city: 'Oslo', zip: 150 }, attrs: { k: 'v' } };
    expect(await two.json('/wizard/step', { form: 'address.zip=150' })).to.eql({ value: draft });
    const { headers } = await two.send('/flash/save', { form: 'note=saved' });
    expect([await one.json(headers.location!), await two.json(headers.location!)]).to.eql([{ value: 'saved' }, {}]);

    const expectOutage = async () => {
      for (const server of [one, two]) {
        expect((await server.send('/wizard/map')).status).to.equal(503);
        expect(await server.json('/param/int?v=1')).to.eql({ value: 1 });
      }
    };
    const expectRecovery = async () => {
      for (const server of [one, two])
        await eventually(async () => expect(await server.json('/wizard/map')).to.eql({ value: draft }));
    };

    // First a Redis that hangs, then one that is gone.
    redis.kill('SIGSTOP');
    await expectOutage();
    redis.kill('SIGCONT');
    await expectRecovery();
    redis.kill();
    await once(redis, 'exit');
    await expectOutage();
    await startRedis(port, folder);
    await expectRecovery();

    expect(await one.json('/wizard/finish', { form: '' })).to.eql({ value: draft });
    expect(await two.json('/wizard/map')).to.eql({ value: {} });
  });
});
