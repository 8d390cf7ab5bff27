import { expect, onTestFinished, test } from 'vitest';
import { captureFrame, launchBrowser } from '../../../src/testing/index.js';
import { testReferenceCasesIn } from '../../reference/in-browser.js';
import { useBrowser } from '../../support/browser.js';
import { recordingProxy } from '../../support/proxy.js';
import { describeShared } from '../../support/shared.js';
import { describeOnRequest } from '../on-request.js';

describeOnRequest('Firefox', 'in Firefox', () => {
  const site = useBrowser('firefox');
  async function openWithRenderer(options: object) {
    const page = await site.open();
    onTestFinished(() => page.close());
    await page.evaluate(async (options) => {
      window.renderer = await (await load('/src/index.ts')).createRenderer(options);
      renderer.draw();
    }, options);
    return page;
  }

  describeShared('reference pictures', () => testReferenceCasesIn(site));

  test("reads in a row do not each wait for Firefox's timer of 100 ms", async () => {
    const page = await openWithRenderer({ tileSize: [1, 1] });
    // A busy machine may slow most reads, but the timer would slow every one.
    const shortest = await page.evaluate(async () => {
      const times = [];
      await renderer.read();
      for (let i = 0; i < 30; i++) {
        const start = performance.now();
        renderer.draw();
        await renderer.read();
        times.push(performance.now() - start);
      }
      return times.sort((a, b) => a - b)[2];
    });
    expect(shortest).toBeLessThan(50);
  });

  test('captureFrame brings out a frame of many chunks, and leaves nothing in the page', async () => {
    const page = await openWithRenderer({ tileSize: [300, 301], sceneCount: 3, clearColor: [1, 0, 1, 1] });
    const before = await page.evaluate('Object.keys(window)');
    const { color } = await captureFrame(page, 'renderer');
    expect(color.length).toBe(3 * 300 * 301 * 4);
    expect(color.every((value, at) => value === (at % 4 === 1 ? 0 : 255))).toBe(true);
    expect(await page.evaluate('Object.keys(window)')).toEqual(before);
  });

  test('a missing adapter is explained for Firefox, and not for Chrome', async () => {
    const page = await site.open();
    onTestFinished(() => page.close());
    const message = await page.evaluate(async () => {
      GPU.prototype.requestAdapter = async () => null;
      return (await load('/src/index.ts')).createRenderer().catch((error) => error.message);
    });
    expect(message).toMatch(/^Firefox has WebGPU but offers no adapter.*about:support/);
  });

  test('launchBrowser makes no request of its own', async () => {
    const { port, requests } = await recordingProxy();
    const browser = await launchBrowser({
      browser: 'firefox',
      extraPrefsFirefox: {
        'network.dns.disabled': true,
        'network.proxy.type': 1,
        'network.proxy.http': '127.0.0.1',
        'network.proxy.http_port': port,
        'network.proxy.ssl': '127.0.0.1',
        'network.proxy.ssl_port': port,
      },
    });
    onTestFinished(() => browser.close());
    await (await browser.newPage()).goto('http://proxy-check.invalid/');
    expect(requests()).toEqual(['http://proxy-check.invalid/']);
  });
});
