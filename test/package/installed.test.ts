import { cp, mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { Browser } from 'puppeteer-core';
import sharp from 'sharp';
import { version as viteVersion } from 'vite';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import packageJson from '../../package.json' with { type: 'json' };
import type { Picture } from '../../src/testing/index.js';
import { checkout, launchOffline, openPage, screenshot } from '../support/browser.js';
import { copyCheckout } from '../support/checkout-copy.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { userEnv as env, NPM_QUIETLY, runAsUser } from '../support/user-shell.js';
import { serve } from '../viewer/support.js';

let folder: string;
let app: string;
let tarball: string;
let browser: Browser;

const run = (cwd: string, command: string, ...args: string[]) => runAsUser(cwd, command, args);
const vite = (...args: string[]) =>
  serve(['node_modules/vite/bin/vite.js', ...args, '--host', '127.0.0.1', '--port', '0'], { cwd: app, env });

/** Draws the model that the query names, unlit on black, straight from the front. */
const page = `<!doctype html><link rel="icon" href="data:,"><canvas width="64" height="64"></canvas>
<script type="module">
  import { createRenderer } from 'manyview';
  const renderer = await createRenderer({ tileSize: [64, 64] });
  await renderer.addFile(decodeURI(location.search.slice(1)), { whole: true, name: 'model' });
  renderer.addMeshHierarchy(0, 'model');
  const { min, max } = renderer.meshHierarchyBounds('model');
  const [x, y, z] = min.map((low, axis) => (low + max[axis]) / 2);
  const scale = 1 / Math.max(max[0] - min[0], max[1] - min[1]);
  const depth = -0.5 / (max[2] - min[2]);
  renderer.updateCamera(0, [scale, 0, 0, 0, 0, scale, 0, 0, 0, 0, depth, 0, 0, 0, 0, 1], [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -x, -y, -z, 1]);
  renderer.draw();
  renderer.present(document.querySelector('canvas'));
  document.body.id = 'drawn';
</script>`;

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), 'manyview-package-'));
  app = join(folder, 'app');
  await copyCheckout(join(folder, 'source'));
  await run(join(folder, 'source'), 'npm', 'pack', '--pack-destination', folder);
  tarball = join(folder, `manyview-${packageJson.version}.tgz`);

  await mkdir(join(app, 'public'), { recursive: true });
  await writeFile(join(app, 'package.json'), '{ "private": true, "type": "module" }');
  await writeFile(join(app, 'index.html'), page);
  await run(app, 'npm', 'install', ...NPM_QUIETLY, tarball, `vite@${viteVersion}`);
  browser = await launchOffline();
}, 400_000);

afterAll(async () => {
  await browser?.close();
  await rm(folder, { recursive: true, force: true });
});

async function draw(site: string, model: string) {
  const opened = await openPage(browser, `${site}?${model}`);
  onTestFinished(() => opened.close());
  await Promise.race([opened.waitForSelector('#drawn'), new Promise((done) => opened.once('pageerror', done))]);
  expect(opened.errors).toEqual([]);
  expect(opened.requests.filter((url) => !url.startsWith(site) && !/^(data|blob):/.test(url))).toEqual([]);
  return { picture: await screenshot(opened, 'canvas'), requests: opened.requests };
}

function count({ data }: Pick<Picture, 'data'>, matches: (red: number, green: number, blue: number) => boolean) {
  return data.filter((red, at) => at % 4 === 0 && matches(red, data[at + 1], data[at + 2])).length;
}

test('publint and attw find nothing wrong for ESM', async () => {
  expect(await run(checkout, 'npx', 'publint', 'run', tarball, '--strict')).toContain('All good');
  await run(checkout, 'npx', 'attw', tarball, '--profile', 'esm-only', '--no-definitely-typed');
});

test('importing it on a server leaves no global, listener or handle behind, and loads no addon', async () => {
  const paths = Object.keys(packageJson.exports).filter((path) => !path.endsWith('.json'));
  const script = `
    const state = () => JSON.stringify([Reflect.ownKeys(globalThis).map(String), process.eventNames().map(String), process.env,
      process.report.getReport().sharedObjects]);
    const before = state();
    for (const path of ${JSON.stringify(paths)}) await import('manyview' + path.slice(1));
    console.log(JSON.stringify([JSON.parse(before), JSON.parse(state())]));`;
  const [before, after] = JSON.parse(await run(app, process.execPath, '--input-type=module', '-e', script));
  expect(after).toEqual(before);
});

test('its viewer is served from the installed package', async () => {
  const { url } = await serve(['node_modules/.bin/manyview', 'view', '--port', '0'], { cwd: app, env });
  const opened = await openPage(browser, url);
  await opened.waitForSelector('#empty', { visible: true });
  expect(opened.errors).toEqual([]);
  await opened.close();
});

test('drawing a plain GLB downloads at most 130 KB of gzipped JavaScript', async ({ annotate }) => {
  await cp(join(checkout, 'assets/models/duck.glb'), join(app, 'public/duck.glb'));
  await run(app, 'npx', 'vite', 'build');
  const { picture, requests } = await draw((await vite('preview')).url, 'duck.glb');
  expect(count(picture, (red, green, blue) => red > 150 && green > 150 && blue < 120)).toBeGreaterThan(200);
  const scripts = [...new Set(requests)].filter((url) => url.endsWith('.js'));
  const sizes = scripts.map(async (url) => gzipSync(await readFile(join(app, 'dist', new URL(url).pathname))).length);
  const total = (await Promise.all(sizes)).reduce((sum, size) => sum + size);
  await annotate(`${total} bytes`);
  expect(total).toBeLessThanOrEqual(130_000);
});

describeShared("with other people's files", () => {
  test('npx manyview render draws CesiumMilkTruck', async () => {
    await run(
      app,
      'npx',
      'manyview',
      'render',
      sharedPath('models/CesiumMilkTruck/CesiumMilkTruck.glb'),
      '-o',
      'truck.png',
    );
    const data = await sharp(join(app, 'truck.png')).ensureAlpha().raw().toBuffer();
    // It is a white van with a green and blue logo.
    expect(count({ data }, (...rgb) => Math.min(...rgb) > 120)).toBeGreaterThan(data.length / 4 / 20);
    expect(count({ data }, (red, green, blue) => green > red + 15 && green > blue + 15)).toBeGreaterThan(10);
  });

  test.each(['dev', 'build'])('a Vite app with no configuration draws Draco and Basis, in %s', async (mode) => {
    for (const name of ['BoxDraco', 'ycb_13_apple']) {
      await cp(sharedPath('models', name), join(app, 'public', name), { recursive: true });
    }
    if (mode === 'build') await run(app, 'npx', 'vite', 'build');
    const { url } = await vite(mode === 'build' ? 'preview' : 'dev');

    // The box is red, and fills the middle half of the picture each way.
    const box = await draw(url, 'BoxDraco/BoxDraco.gltf');
    expect(count(box.picture, (red, green, blue) => red > 200 && green + blue === 0)).toBe(32 * 32);
    // Only its texture makes the apple red.
    const { picture } = await draw(url, 'ycb_13_apple/ycb_13_apple.glb');
    expect(count(picture, (red, green) => red > green + 30)).toBeGreaterThan(400);
  });
});
