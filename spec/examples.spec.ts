import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { expect } from 'chai';
import { paymentDesk } from '../examples/payment-desk/app.js';
import { Client, later, listen } from './support/http.js';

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
      'parameter size invalid',
      'parameter currency[0] invalid',
    ]);
    expect((await client.send('/docs/..%2Fpackage.json')).status).to.equal(404);
    expect((await client.send('/checkout/confirm', { method: 'POST' })).headers.location).to.equal('/checkout');
  });
});

describe("the payment desk's API", () => {
  async function deskWith(...amounts: number[]) {
    const { app, tokens } = paymentDesk();
    const server = await listen(app);
    const json = amounts.map((cents) => ({ payer: 'Example Ltd', email: 'a@example.com', cents }));
    return { server, tokens, payments: (await server.send('/api/payments/batch', { json })).json };
  }

  it('gives pages, in the order asked for', async () => {
    const { server } = await deskWith(2, 3, 1);
    const amounts = async (query: string) => (await server.json(`/api/payments?${query}`)).map(({ cents }) => cents);
    expect([await amounts(''), await amounts('sort=cents,desc&size=2&page=1')]).to.eql([[1, 3, 2], [1]]);
    expect((await server.send('/api/payments?sort=email')).faults).to.eql(['parameter sort invalid']);
  });

  it('lets a manager refund, once', async () => {
    const { server, tokens, payments } = await deskWith(5);
    const refund = async (token: string, id = payments[0].id) =>
      (
        await server.send(`/api/payments/${id}/refund`, {
          method: 'POST',
          headers: { authorization: `Bearer ${token}` },
        })
      ).status;
    const { cashier, manager } = tokens;
    expect([await refund('guess'), await refund(cashier), await refund(manager), await refund(manager)]).to.eql([
      401, 403, 200, 409,
    ]);
    expect([await refund(manager, crypto.randomUUID()), server.errors]).to.eql([404, []]);
  });

  it('answers a missing payment as a problem, or as a page', async () => {
    const { server } = await deskWith();
    const id = crypto.randomUUID();
    expect((await server.send(`/api/payments/${id}`)).json).to.include({ detail: `There is no payment ${id}.` });
    const page = await server.send(`/payments/${id}`);
    expect([page.status, page.text.includes('<h1>There is no such payment')]).to.eql([404, true]);
  });
});
