import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Browser, LaunchOptions, PuppeteerNode } from 'puppeteer-core';
import { ManyviewError, messageOf } from '../api/errors.js';
import { type Backend, backendsToTry, chromeFlags } from './chrome-flags.js';
import { findChrome } from './find-chrome.js';

/**
 * Starts a headless Chrome in which WebGPU works: on the GPU where there is one, else in software.
 * The options are puppeteer's; `args` add to the flags that WebGPU needs.
 */
export async function launchBrowser(options: LaunchOptions = {}): Promise<Browser> {
  const puppeteer = await loadPuppeteer();
  const named = options.executablePath ?? (options.channel && puppeteer.executablePath(options.channel));
  const failures: string[] = [];
  for await (const { executablePath, env } of findChrome(named)) {
    for (const backend of backendsToTry()) {
      let browser: Browser | undefined;
      try {
        browser = await puppeteer.launch({
          ...options,
          executablePath,
          env: { ...(options.env ?? process.env), ...env },
          args: [...chromeFlags(backend), ...(options.args ?? [])],
        });
        await checkAdapter(browser, backend);
        return browser;
      } catch (error) {
        await browser?.close();
        options.signal?.throwIfAborted();
        failures.push(`\n${executablePath} (${backend}): ${messageOf(error).trim()}`);
      }
    }
  }
  throw new ManyviewError(
    'no-browser',
    `No Chrome with working WebGPU was found. Install Chrome or Chromium, or set MANYVIEW_CHROME to its path.${failures.join('')}`,
  );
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
async function checkAdapter(browser: Browser, backend: Backend): Promise<void> {
  const server = createServer((_request, response) => response.setHeader('Content-Type', 'text/html').end());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    const found = await page.evaluate(`navigator.gpu?.requestAdapter().then((adapter) => adapter &&
      (adapter.info?.isFallbackAdapter || adapter.info?.architecture === 'swiftshader' ? 'software' : 'gpu'))`);
    await page.close();
    if (!found) throw new Error('it offers no WebGPU adapter.');
    // Chrome falls back to software by itself, but cannot present a canvas without the flags for that.
    if (backend === 'gpu' && found !== 'gpu') throw new Error('it finds no usable GPU.');
  } finally {
    server.close().closeAllConnections();
  }
}
