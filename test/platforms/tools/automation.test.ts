import { join } from 'node:path';
import { beforeAll, test } from 'vitest';
import { QUIET_CHROME } from '../../../src/testing/browser-settings.js';
import { findBrowser } from '../../../src/testing/find-browser.js';
import { checkout } from '../../support/browser.js';
import { OFFLINE_CHROME } from '../../support/launch.js';
import { runAsUser } from '../../support/user-shell.js';
import { describeOnRequest } from '../on-request.js';
import { expectRedApple, inApp, nodeInApp, serveFolder } from './support.js';

describeOnRequest('Playwright and other versions of puppeteer', 'captureFrame and chromeFlags', () => {
  // An error in the types fails every test here.
  beforeAll(async () => {
    const options = ['--strict', '--skipLibCheck', '--module', 'nodenext', '--target', 'es2022', '--types', 'node'];
    await runAsUser(inApp(), join(checkout, 'node_modules/.bin/tsc'), [...options, 'capture.ts']);
  });

  test.each(['playwright-core', 'puppeteer-core', 'puppeteer-core-22'])('work with %s', async (library) => {
    const { executablePath, env } = (await findBrowser('chrome').next()).value;
    const url = `${await serveFolder(inApp())}/no-bundler.html`;
    const args = ['capture.js', library, executablePath, url, OFFLINE_CHROME, ...QUIET_CHROME];
    expectRedApple(JSON.parse(await nodeInApp(args, env)));
  });
});
