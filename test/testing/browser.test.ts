import { mkdtemp, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { findBrowser } from '../../src/testing/find-browser.js';
import { captureFrame, chromeFlags, launchBrowser } from '../../src/testing/index.js';
import { openPage } from '../support/browser.js';
import { launchOffline } from '../support/launch.js';
import { recordingProxy } from '../support/proxy.js';
import { describeNeeding } from '../support/shared.js';

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

/** Makes a folder with one broken `chromium` the whole of PATH. */
async function withBrokenChromiumOnPath() {
  const folder = await mkdtemp(join(tmpdir(), 'manyview-path-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  await writeFile(join(folder, 'chromium'), '#!/bin/sh\nexit 1\n', { mode: 0o755 });
  await symlink(join(folder, 'chromium'), join(folder, 'mine'));
  for (const name of ['MANYVIEW_CHROME', 'CHROME_PATH', 'PUPPETEER_EXECUTABLE_PATH']) vi.stubEnv(name, '');
  vi.stubEnv('PATH', ['', folder].join(delimiter));
  return folder;
}

describe('launchBrowser', () => {
  test('prefers the option, then the setting, then PATH', async () => {
    const folder = await withBrokenChromiumOnPath();
    const first = async (path?: string) => (await findBrowser('chrome', path).next()).value?.executablePath;
    expect(await first()).toBe(join(folder, 'chromium'));
    vi.stubEnv('MANYVIEW_CHROME', 'mine');
    expect(await first()).toBe(join(folder, 'mine'));
    expect(await first(process.execPath)).toBe(process.execPath);
  });

  test('never swaps the browser that the user named for another', async () => {
    const folder = await withBrokenChromiumOnPath();
    await expect(launchBrowser({ executablePath: join(folder, 'mine') })).rejects.toMatchObject({
      code: 'no-browser',
      message: expect.stringContaining(join(folder, 'mine')),
    });
    vi.stubEnv('MANYVIEW_CHROME', join(folder, 'absent'));
    await expect(launchBrowser()).rejects.toThrow(/MANYVIEW_CHROME is ".*absent"/);
  });

  test.each([
    [0, true],
    [1000, false],
  ])('as user %d drops the sandbox: %s', (user, dropped) => {
    vi.spyOn(process, 'getuid').mockReturnValue(user);
    expect(chromeFlags('software').includes('--no-sandbox')).toBe(dropped);
  });

  test('forces no software on a GPU', () => {
    expect(chromeFlags('gpu').join(' ')).not.toContain('swiftshader');
  });

  test('makes no request of its own', async () => {
    const { port, requests } = await recordingProxy();
    const browser = await launchBrowser({ args: [`--proxy-server=127.0.0.1:${port}`] });
    onTestFinished(() => browser.close());
    // Chrome's sign-in and update services start within a second of launch.
    await setTimeout(1500);
    await (await browser.newPage()).goto('http://proxy-check.invalid/');
    expect(requests()).toEqual(['http://proxy-check.invalid/']);
  });
});

describeNeeding('Linux x64', process.platform === 'linux' && process.arch === 'x64', 'the bundled Chromium', () => {
  test('stands in when the one on PATH does not work', async () => {
    await withBrokenChromiumOnPath();
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    expect(await browser.version()).toMatch(/^HeadlessChrome\/147\./);
  });

  test('loses no promise of captureFrame or of these tests to the garbage collector', async () => {
    await withBrokenChromiumOnPath();
    const browser = await launchOffline('chrome', ['--js-flags=--expose-gc']);
    onTestFinished(() => browser.close());
    // It collects garbage in each of the microtasks that follow, and so just after a promise has settled.
    const collectingThen = (value: string) => `(async () => {
      await new Promise((resolve) => setTimeout(resolve));
      const collect = (left) => left && queueMicrotask(() => (gc(), collect(left - 1)));
      collect(8);
      return ${value};
    })()`;
    const plain = await browser.newPage();
    await expect(plain.evaluate(collectingThen('1'))).rejects.toThrow('Promise was collected');

    const frame = '{ sceneCount: 1, width: 1, height: 1, color: Uint8Array.of(1, 2, 3, 4) }';
    const { color } = await captureFrame(plain, `({ read: () => ${collectingThen(frame)} })`);
    expect([...color]).toEqual([1, 2, 3, 4]);
    const held = await openPage(browser, 'about:blank');
    expect(await held.evaluate(collectingThen('1'))).toBe(1);
    expect(await held.evaluate(new Function(`return ${collectingThen('2')}`))).toBe(2);
  });
});
