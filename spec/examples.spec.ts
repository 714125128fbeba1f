import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { expect } from 'chai';
import { Client, later } from './support/http.js';

async function start(name: string) {
  const main = fileURLToPath(new URL(`../examples/${name}/main.js`, import.meta.url));
  const child = spawn(process.execPath, [main], {
    env: { ...process.env, PORT: '0' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  later(() => child.kill());
  const [greeting] = await once(child.stdout, 'data');
  return new Client(Number(/127\.0\.0\.1:(\d+)\. Try:\n {2}curl/.exec(String(greeting))![1]));
}

describe('the examples', () => {
  const google = { headers: { 'x-chnl': 'google' } };

  it('channel', async () => expect(await (await start('channel')).json('/test', google)).to.eql({ value: 'google' }));

  it('current-user', async () => {
    const client = await start('current-user');
    expect(await client.json('/me', { headers: { authorization: 'Bearer demo-token' } })).to.eql({
      id: 1,
      role: 'cashier',
    });
    const refused = await client.send('/me');
    expect([refused.status, refused.headers['www-authenticate']]).to.eql([401, 'Bearer']);
  });

  it('existing-app', async () => {
    const client = await start('existing-app');
    expect(await client.json('/api/users/7/orders')).to.eql({ id: 7, size: 20 });
    expect(await client.json('/api/echo', { form: 'a=1' })).to.eql({ received: { a: '1' } });
  });

  it('payment-desk', async () => {
    const client = await start('payment-desk');
    expect(await client.json('/test', google)).to.eql({ value: 'google' });
    const created = await client.send('/api/payments', {
      json: { data: { payer: ' Example Ltd ', email: 'a@example.com', cents: 5 } },
    });
    expect(await client.json(new URL(created.headers.location!).pathname)).to.include({
      payer: 'Example Ltd',
      currency: 'EUR',
    });
    const csv = {
      body: 'payer,email,cents,currency\r\n=Sample,b@example.com,7,usd\r\n',
      headers: { 'content-type': 'text/csv' },
    };
    expect((await client.send('/api/payments/batch', csv)).status).to.equal(201);
    expect((await client.send('/api/payments?currency=USD', { headers: { accept: 'text/csv' } })).text).to.include(
      "'=Sample,b@example.com,7,USD",
    );
    expect((await client.send('/api/payments?size=0&currency=X')).faults).to.eql([
      'parameter size constraint',
      'parameter currency[0] invalid',
    ]);
    expect((await client.send('/docs/..%2Fpackage.json')).status).to.equal(400);
    expect((await client.send('/checkout/confirm', { method: 'POST' })).headers.location).to.equal('/checkout');
  });
});
