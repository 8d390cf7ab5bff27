import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Browser, LaunchOptions, PuppeteerNode } from 'puppeteer-core';
import { ManyviewError, messageOf } from '../api/errors.js';
import {
  type AdapterKind,
  adaptersToTry,
  chromeFlags,
  firefoxPreferences,
  QUIET_CHROME,
  QUIET_FIREFOX,
} from './browser-settings.js';
import { BROWSERS, findBrowser } from './find-browser.js';

/**
 * Starts a headless Chrome, or with `browser: 'firefox'` a Firefox, in which WebGPU works: on the GPU where there is
 * one, else in software. The options are puppeteer's; `args` and `extraPrefsFirefox` add to those that WebGPU needs.
 */
export async function launchBrowser(options: LaunchOptions = {}): Promise<Browser> {
  const puppeteer = await loadPuppeteer();
  const name = options.browser === 'firefox' ? 'firefox' : 'chrome';
  const named = options.executablePath ?? (options.channel && puppeteer.executablePath(options.channel));
  const failures: string[] = [];
  for await (const { executablePath, env } of findBrowser(name, named)) {
    const common = { ...options, executablePath, env: { ...(options.env ?? process.env), ...env } };
    // Firefox has no flag that chooses an adapter: it takes the best driver that is installed.
    for (const adapter of name === 'chrome' ? adaptersToTry() : [undefined]) {
      let browser: Browser | undefined;
      try {
        browser = await puppeteer.launch(adapter ? forChrome(common, adapter) : forFirefox(common));
        await checkAdapter(browser, adapter);
        return browser;
      } catch (error) {
        await browser?.close();
        options.signal?.throwIfAborted();
        failures.push(`\n${executablePath}${adapter ? ` (${adapter})` : ''}: ${messageOf(error).trim()}`);
      }
    }
  }
  const { title, settings } = BROWSERS[name];
  const driver = name === 'firefox' ? ' On Linux it needs a Vulkan driver too, such as mesa-vulkan-drivers.' : '';
  throw new ManyviewError(
    'no-browser',
    `No ${title} with working WebGPU was found. Install it, or set ${settings[0]} to its path.${driver}${failures.join('')}`,
  );
}

function forChrome(options: LaunchOptions, adapter: AdapterKind): LaunchOptions {
  return { ...options, args: [...chromeFlags(adapter), ...QUIET_CHROME, ...(options.args ?? [])] };
}

function forFirefox(options: LaunchOptions): LaunchOptions {
  return {
    ...options,
    env: { ...QUIET_FIREFOX.env, ...options.env },
    extraPrefsFirefox: { ...firefoxPreferences(), ...QUIET_FIREFOX.preferences, ...options.extraPrefsFirefox },
  };
}

async function loadPuppeteer(): Promise<Pick<PuppeteerNode, 'launch' | 'executablePath'>> {
  try {
    return await import('puppeteer-core');
  } catch (cause) {
    const message = 'launchBrowser needs an optional dependency that did not load. Run: npm install puppeteer-core@24';
    throw new ManyviewError('no-browser', message, { cause });
  }
}

/** WebGPU exists only in a secure context, which about:blank is not and a loopback page is. */
async function checkAdapter(browser: Browser, wanted: AdapterKind | undefined): Promise<void> {
  const server = createServer((_request, response) => response.setHeader('Content-Type', 'text/html').end());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    // The page holds the promise, for the reason that captureFrame gives.
    const found = await page.evaluate(`window.held = navigator.gpu?.requestAdapter().then((adapter) => adapter &&
      (adapter.info?.isFallbackAdapter || adapter.info?.architecture === 'swiftshader' ? 'software' : 'gpu'))`);
    await page.close();
    if (!found) throw new Error('it offers no WebGPU adapter.');
    // Chrome falls back to software by itself, but cannot present a canvas without the flags for that.
    if (wanted === 'gpu' && found !== 'gpu') throw new Error('it finds no usable GPU.');
  } finally {
    server.close().closeAllConnections();
  }
}
