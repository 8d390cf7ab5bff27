// Captures the last frame of a page under the library that is named. It is type-checked with no casts.
import type { Frame } from 'manyview';
import { captureFrame, chromeFlags } from 'manyview/testing';

const [library, executablePath, url, ...extraFlags] = process.argv.slice(2);
const options = { executablePath, args: [...chromeFlags(), ...extraFlags] };
const SENSOR = 'window.pictures.then(() => window.renderer)';

const captures: Record<string, () => Promise<Frame>> = {
  async 'playwright-core'() {
    const browser = await (await import('playwright-core')).chromium.launch(options);
    const page = await browser.newPage();
    await page.goto(url);
    return captureFrame(page, SENSOR).finally(() => browser.close());
  },
  async 'puppeteer-core'() {
    const browser = await (await import('puppeteer-core')).launch(options);
    const page = await browser.newPage();
    await page.goto(url);
    return captureFrame(page, SENSOR).finally(() => browser.close());
  },
  async 'puppeteer-core-22'() {
    const browser = await (await import('puppeteer-core-22')).launch(options);
    const page = await browser.newPage();
    await page.goto(url);
    return captureFrame(page, SENSOR).finally(() => browser.close());
  },
};

console.log(JSON.stringify(Array.from((await captures[library]()).color ?? [])));
