import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { later } from '../support/http.js';

const executablePath =
  process.env.CHROMIUM ??
  process.env
    .PATH!.split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);

/** A page in Chromium. Its troubles are its errors, and its requests to any other origin, which are not sent. */
export async function openPage(origin: string) {
  const browser = await chromium.launch({
    executablePath,
    args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
  });
  later(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 900, height: 640 } });
  const troubles: string[] = [];
  page.on('pageerror', (error) => troubles.push(error.message));
  await page.route(
    (url) => url.origin !== origin,
    (route) => (troubles.push(route.request().url()), route.abort()),
  );
  return { page, troubles };
}
