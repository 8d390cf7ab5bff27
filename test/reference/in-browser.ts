import { afterEach, beforeAll, expect } from 'vitest';
import { captureFrame } from '../../src/testing/index.js';
import { sharedUrl, type useBrowser, type WatchedPage } from '../support/browser.js';
import { sensorDefaults } from '../support/variant.js';
import { testReferenceCases } from './cases.js';

/** The reference cases in one page, on one device: a new one would compile the same shaders again for each case. */
export function testReferenceCasesIn(site: ReturnType<typeof useBrowser>) {
  let page: WatchedPage;
  beforeAll(async () => {
    page = await site.open();
    await page.evaluate(async () => {
      window.device = await (await load('/src/gpu/device.ts')).requestBrowserDevice();
    });
  });
  afterEach(() => expect(page.errors.splice(0)).toEqual([]));
  const onSwiftShader = () => page.evaluate(() => device.adapterInfo.architecture === 'swiftshader');

  testReferenceCases(async (suite, entry) => {
    await page.evaluate(
      async (suite, entry, folder, traceAbove) => {
        const { createRenderer } = await load('/src/index.ts');
        const { playHabitatCase, playModelCase } = await load('/test/reference/play-case.ts');
        window.renderer?.destroy();
        window.renderer = await createRenderer({ device, traceAbove, ...entry.options });
        const locate = (file) => `${folder}/${encodeURI(file)}`;
        await (suite === 'habitat' ? playHabitatCase : playModelCase)(window.renderer, entry, locate);
      },
      suite,
      entry,
      sharedUrl(suite),
      sensorDefaults.traceAbove,
    );
    return captureFrame(page, 'renderer');
  }, onSwiftShader);
}
