import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import sinon from 'sinon';
import { paymentDesk } from '../../examples/payment-desk/app.js';
import { Payments } from '../../examples/payment-desk/payments.js';
import { eventually, later, listen } from '../support/http.js';
import { openPage } from './browser.js';

async function openDesk() {
  const { app, tokens } = paymentDesk();
  const server = await listen(app);
  const { page, troubles } = await openPage(server.url);
  const capture = async (name: string) =>
    process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
  return { server, tokens, page, troubles, capture };
}

describe('the payment desk in Chromium', () => {
  it('takes a payment in two steps, with errors beside their fields and a flash message at the end', async () => {
    const { server, page, troubles, capture } = await openDesk();
    const errorOf = (field: string) => page.locator(`#${field}-error`).textContent();
    const name = '"><script>throw 1</script> & Co';
    await page.goto(server.url);
    await page.getByLabel('Name').fill(name);
    await page.getByLabel('Email').fill('not an address');
    await page.getByLabel('Amount').fill('12.5x');
    await page.getByLabel('Currency').selectOption('GBP');
    await page.getByRole('button').click();
    expect([await errorOf('email'), await errorOf('amount')]).to.eql([
      'Enter an address such as billing@example.com',
      'must be an amount such as 12.50',
    ]);
    expect([await page.getByLabel('Name').inputValue(), await page.getByLabel('Amount').inputValue()]).to.eql([
      name,
      '12.5x',
    ]);
    await capture('details');

    await page.getByLabel('Email').fill('billing@example.com');
    await page.getByLabel('Amount').fill('12.5');
    await page.getByRole('button').click();
    await page.getByRole('button', { name: 'Pay' }).click();
    expect([await errorOf('receipt'), await errorOf('agreed')]).to.eql(['Choose the receipt', 'Tick the box to go on']);
    await capture('confirm');

    await page
      .getByLabel('Receipt')
      .setInputFiles({ name: 'reçu & co.pdf', mimeType: 'application/pdf', buffer: Buffer.from('%PDF') });
    await page.getByLabel('These details are correct').check();
    await page.getByRole('button', { name: 'Pay' }).click();
    expect(await page.getByRole('status').textContent()).to.equal(`Thank you, ${name}. Your payment is in.`);
    expect(await page.locator('main').textContent())
      .to.include('£12.50 paid')
      .and.include('reçu & co.pdf');
    await capture('payment');
    const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('reçu & co.pdf').click()]);
    expect([download.suggestedFilename(), readFileSync(await download.path(), 'utf8')]).to.eql([
      'reçu & co.pdf',
      '%PDF',
    ]);
    await page.reload();
    expect(await page.getByRole('status').count()).to.equal(0);
    await page.getByRole('link', { name: 'Take another payment' }).click();
    expect(await page.getByLabel('Name').inputValue()).to.equal('');
    expect([troubles, server.errors]).to.eql([[], []]);
  });

  it('keeps a list of payments live through an EventSource, and lets go when the page closes', async () => {
    const { server, tokens, page, troubles, capture } = await openDesk();
    const follow = sinon.spy(Payments.prototype, 'follow');
    later(() => follow.restore());
    const pay = async (payer: string, cents: number) =>
      (await server.send('/api/payments', { json: { payer, email: 'a@example.com', cents } })).json;
    const shows = (...rows: string[]) =>
      eventually(async () => expect(await page.getByRole('listitem').allTextContents()).to.eql(rows));
    const first = await pay('Example Ltd', 1250);
    await page.goto(`${server.url}/payments`);
    await shows('Example Ltd€12.50');
    await pay('<b>Two\nlines', 5);
    await shows('<b>Two\nlines€0.05', 'Example Ltd€12.50');
    const headers = { authorization: `Bearer ${tokens.manager}` };
    await server.send(`/api/payments/${first.id}/refund`, { method: 'POST', headers });
    await shows('<b>Two\nlines€0.05', 'Example Ltd€12.50, refunded');
    await capture('live');
    await page.close();
    await eventually(() => expect(follow.args.map(([, signal]) => signal.aborted)).to.eql([true]));
    expect([troubles, server.errors]).to.eql([[], []]);
  });

  it('shows the API page with nothing from the internet, and calls the API from it', async () => {
    const { server, page, troubles, capture } = await openDesk();
    await page.goto(`${server.url}/docs`);
    await page.getByText('Take several payments').waitFor();
    await capture('docs');
    await page.getByText('Echo the sales channel').click();
    await page.getByRole('button', { name: 'Try it out' }).click();
    await page.getByPlaceholder('x-chnl').fill('google');
    await page.getByRole('button', { name: 'Execute' }).click();
    expect(await page.locator('.live-responses-table .microlight').first().textContent()).to.include(
      '"value": "google"',
    );
    expect(troubles).to.eql([]);
  });
});
