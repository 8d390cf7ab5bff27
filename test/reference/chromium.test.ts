import { afterEach, beforeAll, expect } from 'vitest';
import { captureFrame } from '../../src/testing/index.js';
import { sharedUrl, useBrowser, type WatchedPage } from '../support/browser.js';
import { describeShared } from '../support/shared.js';
import { sensorDefaults } from '../support/variant.js';
import { testReferenceCases } from './cases.js';

describeShared('reference pictures in Chromium', () => {
  const site = useBrowser();
  let page: WatchedPage;
  beforeAll(async () => {
    page = await site.open();
  });
  afterEach(() => expect(page.errors.splice(0)).toEqual([]));

  testReferenceCases(async (suite, entry) => {
    await page.evaluate(
      async (suite, entry, folder, traceAbove) => {
        const { createRenderer } = await load('/src/index.ts');
        const { playHabitatCase, playModelCase } = await load('/test/reference/play-case.ts');
        window.renderer?.destroy();
        window.renderer = await createRenderer({ traceAbove, ...entry.options });
        const locate = (file) => `${folder}/${encodeURI(file)}`;
        await (suite === 'habitat' ? playHabitatCase : playModelCase)(window.renderer, entry, locate);
      },
      suite,
      entry,
      sharedUrl(suite),
      sensorDefaults.traceAbove,
    );
    return captureFrame(page, 'renderer');
  });
});
