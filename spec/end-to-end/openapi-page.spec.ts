import { expect } from 'chai';
import Koa from 'koa';
import { GetMapping, KoaHandlerAdapter, RequestParam } from 'koa-argument-resolvers';
import { serveOpenApi } from 'koa-argument-resolvers/openapi';
import mount from 'koa-mount';
import { containerOf, listen } from '../support/http.js';
import { openPage } from './browser.js';

describe('The API page in Chromium', () => {
  it('tries an operation under a mount, and asks no other origin for anything', async () => {
    const other = await listen(new Koa());
    class Greetings {
      @GetMapping('/hello', { description: `![](${other.url}/image.png)` })
      hello(@RequestParam('name') name: string) {
        return { greeting: `Hello ${name}` };
      }
    }
    const adapter = containerOf(Greetings).get(KoaHandlerAdapter);
    const title = '<b>R&D</b>';
    const api = new Koa().use(serveOpenApi(adapter, { info: { title, version: '1' } })).use(adapter.routes());
    const { url } = await listen(new Koa().use(mount('/v1', api)));

    const { page, troubles } = await openPage(url);
    await page.goto(`${url}/v1/docs`);
    await page.locator('.opblock-summary').click();
    await page.getByRole('button', { name: 'Try it out' }).click();
    await page.getByPlaceholder('name').fill('Ada');
    await page.getByRole('button', { name: 'Execute' }).click();
    await page.locator('.live-responses-table').getByText('Hello Ada').waitFor();

    expect(await page.title()).to.equal(title);
    expect(await page.locator('.info .title').innerText()).to.include(title);
    expect(await page.locator('img[src$="image.png"]').count()).to.equal(1);
    expect(troubles).to.eql([]);
  });
});
