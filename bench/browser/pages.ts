import { launchBrowser } from 'manyview/testing';
import type { Browser, Page } from 'puppeteer-core';
import type { Site } from './site.js';

export async function withBrowser<T>(work: (browser: Browser) => Promise<T>): Promise<T> {
  const browser = await launchBrowser();
  try {
    return await work(browser);
  } finally {
    await browser.close();
  }
}

/** Opens a page in a browser context of its own, so that no contender collects another's garbage. */
export async function openPage(browser: Browser, site: Site): Promise<Page> {
  const page = await (await browser.createBrowserContext()).newPage();
  page.on('pageerror', (error) => console.error(`page: ${error}`));
  page.on('console', (message) => {
    // Chromium logs this warning for every readPixels.
    if (message.text().includes('GPU stall due to ReadPixels')) return;
    if (['error', 'warn'].includes(message.type())) console.error(`page: ${message.text()}`);
  });
  await page.goto(site.url);
  return page;
}

export async function adapterOf(page: Page): Promise<string> {
  const adapter = await page.evaluate(() => window.bench.adapter());
  return `${adapter}; ${await page.browser().version()}`;
}
