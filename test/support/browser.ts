import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Browser, Page, Viewport } from 'puppeteer-core';
import sharp from 'sharp';
import { createServer, type Plugin } from 'vite';
import { afterAll, beforeAll } from 'vitest';
import { BROWSER_MODULES } from '../../build/entries.js';
import { sourcePlugins } from '../../build/plugins.js';
import type { Picture } from '../../src/testing/index.js';
import { launchOffline } from './launch.js';
import { sharedPath } from './shared.js';

export const checkout = fileURLToPath(new URL('../..', import.meta.url));

export { launchOffline };

/** A page, with what it has logged as errors or thrown, and every URL that it has asked for. */
export type WatchedPage = Page & { errors: string[]; requests: string[] };

export async function openPage(browser: Browser, url: string, viewport?: Viewport) {
  const page: WatchedPage = Object.assign(await browser.newPage(), { errors: [], requests: [] });
  page.on('pageerror', (error) => page.errors.push(String(error)));
  page.on('console', (message) => message.type() === 'error' && page.errors.push(message.text()));
  page.on('request', (request) => page.requests.push(request.url()));
  holdEvaluatedPromises(page);
  page.setDefaultTimeout(90_000);
  if (viewport) await page.setViewport(viewport);
  await page.goto(url);
  return page;
}

/**
 * Chromium 147's inspector holds the promise of an `evaluate` weakly, and hears that it has settled two microtasks late.
 * A garbage collection in between fails the call with "Promise was collected". So a timer holds it for one more task.
 */
function holdEvaluatedPromises(page: Page) {
  const hold = `((answer) => {
    const keep = () => setTimeout(() => answer);
    if (answer instanceof Promise) answer.then(keep, keep);
    return answer;
  })`;
  const evaluate = page.evaluate.bind(page);
  page.evaluate = (script, ...args) =>
    typeof script === 'string'
      ? evaluate(`${hold}((0, eval)(${JSON.stringify(script)}))`)
      : evaluate(new Function('...args', `return ${hold}((${script})(...args))`), ...args);
}

/** What the user sees of an element, in device pixels. */
export async function screenshot(page: Page, selector: string): Promise<Picture> {
  const element = await page.waitForSelector(selector);
  const png = await element?.screenshot({ captureBeyondViewport: false, optimizeForSpeed: true });
  const { data, info } = await sharp(png).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, data: new Uint8Array(data) };
}

export function pixelAt({ width, data }: Picture, x: number, y: number) {
  const at = (Math.floor(y) * width + Math.floor(x)) * 4;
  return [...data.subarray(at, at + 3)];
}

/** The URL path at which `useBrowser` serves a file of ../shared. */
export const sharedUrl = (...parts: string[]) => encodeURI(`/@fs${sharedPath(...parts)}`);

// Vitest rewrites import() in the functions that a test hands to page.evaluate, so the page offers `load` for it.
const blankPage: Plugin = {
  name: 'blank-page',
  configureServer({ middlewares }) {
    middlewares.use((request, response, next) => {
      if (request.url === '/favicon.ico') return response.writeHead(204).end();
      if (request.url !== '/') return next();
      response.setHeader('Content-Type', 'text/html');
      response.end('<!doctype html><body style="margin:0"><script>window.load = (url) => import(url);</script>');
    });
  },
};

/** One browser, and one Vite server over the checkout, for the enclosing suite or file. */
export function useBrowser(name: 'chrome' | 'firefox' = 'chrome') {
  const site = {
    browser: undefined as unknown as Browser,
    origin: '',
    open: (path = '/', viewport?: Viewport) => openPage(site.browser, site.origin + path, viewport),
  };
  const cleanups: (() => Promise<void>)[] = [];

  beforeAll(async () => {
    // A cache of its own, because test files run side by side.
    const cacheDir = await mkdtemp(join(tmpdir(), 'manyview-vite-'));
    cleanups.push(() => rm(cacheDir, { recursive: true, force: true }));
    const server = await createServer({
      root: checkout,
      configFile: false,
      cacheDir,
      logLevel: 'error',
      appType: 'mpa',
      plugins: [blankPage, ...sourcePlugins()],
      resolve: {
        alias: [
          {
            find: new RegExp(`^manyview(/(?:${BROWSER_MODULES.join('|')}))?$`),
            replacement: `${checkout}src$1/index.ts`,
          },
        ],
      },
      // Discovering a dependency late would reload the page in the middle of a test.
      optimizeDeps: {
        noDiscovery: true,
        include: ['@loaders.gl/gltf', '@rgrove/parse-xml', 'gl-matrix'],
      },
      server: {
        host: '127.0.0.1',
        port: 0,
        hmr: false,
        watch: null,
        fs: { allow: [checkout, sharedPath(), cacheDir] },
      },
    });
    cleanups.push(() => server.close());
    await server.listen();
    site.origin = new URL(server.resolvedUrls?.local[0] as string).origin;
    site.browser = await launchOffline(name);
    cleanups.push(() => site.browser.close());
  });
  afterAll(async () => {
    for (const cleanup of cleanups.reverse()) await cleanup();
  });
  return site;
}
