import { readFile, writeFile } from 'node:fs/promises';
import { expect, onTestFinished, test } from 'vitest';
import packageJson from '../../package.json' with { type: 'json' };
import { launchOffline, openPage, pixelAt, screenshot } from '../support/browser.js';
import { copyCheckout } from '../support/checkout-copy.js';
import { folderWith } from '../support/folder.js';
import { cubeGltf, serve } from './support.js';

test('under npm run dev, an edit to a shader shows with no build, and the settings stay', async () => {
  const at = await folderWith({ 'cube.gltf': cubeGltf([1, 0, 0]) });
  await copyCheckout(at());
  const [program, ...args] = packageJson.scripts.dev.split(' ');
  const env = { ...process.env, MANYVIEW_FILES: at('cube.gltf') };
  const { url } = await serve([`node_modules/.bin/${program}`, ...args, '--port', '0'], { cwd: at(), env });
  const browser = await launchOffline();
  onTestFinished(() => browser.close());
  const page = await openPage(browser, `${url}#shading=flat&antialias=false&enlarged=0`, { width: 800, height: 400 });
  const middle = async () => {
    await page.waitForSelector('#viewport[aria-busy="false"] #enlarged:not([hidden])');
    const shot = await screenshot(page, '#canvas');
    return pixelAt(shot, shot.width / 2, shot.height / 2);
  };
  expect(await middle()).toEqual([255, 0, 0]);

  const shader = await readFile(at('shaders/present.wgsl'), 'utf8');
  const edited = shader.replace(/(fn fragmentMain[\s\S]*return )(.*);/, '$1($2).grba;');
  expect(edited).not.toBe(shader);
  await Promise.all([page.waitForNavigation(), writeFile(at('shaders/present.wgsl'), edited)]);
  expect(await middle()).toEqual([0, 255, 0]);
});
