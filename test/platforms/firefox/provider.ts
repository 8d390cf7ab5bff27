import { defineBrowserProvider } from '@vitest/browser';
import type { Browser } from 'puppeteer-core';
import { launchOffline } from '../../support/launch.js';

/** Runs Vitest's browser mode in the installed Firefox. Its own providers download a build or a driver of their own. */
export const installedFirefox = defineBrowserProvider({
  name: 'puppeteer',
  providerFactory() {
    let browser: Promise<Browser> | undefined;
    return {
      name: 'puppeteer',
      supportsParallelism: false,
      getCommandsContext: () => ({}),
      async openPage(_session, url) {
        browser ??= launchOffline('firefox');
        await (await (await browser).newPage()).goto(url, { timeout: 0 });
      },
      close: async () => (await browser)?.close(),
    };
  },
});
