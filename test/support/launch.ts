import { launchBrowser } from '../../src/testing/index.js';

export const OFFLINE_CHROME = '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1';

/** A browser in which no name resolves, so that even a faulty page stays on this machine. */
export const launchOffline = (browser: 'chrome' | 'firefox' = 'chrome', args: string[] = []) =>
  browser === 'chrome'
    ? launchBrowser({ args: [OFFLINE_CHROME, ...args] })
    : launchBrowser({ browser, extraPrefsFirefox: { 'network.dns.disabled': true } });
