import { vec3 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { captureFrame, compareImages, tile } from '../../src/testing/index.js';
import { pixelAt, screenshot, useBrowser } from '../support/browser.js';

const site = useBrowser();

test('the minimal page shows sixteen ducks, each turned further', async () => {
  const page = await site.open('/examples/minimal/');
  await expect
    .poll(async () => pixelAt(await screenshot(page, 'canvas'), 0, 0), { timeout: 60_000 })
    .toEqual([51, 102, 153]);
  const shot = await screenshot(page, 'canvas');
  const ducks = Array.from({ length: 16 }, (_, scene) => {
    const at = (x: number, y: number) => pixelAt(shot, (scene % 4) * 128 + x, (scene >> 2) * 128 + y);
    const [red, green, blue] = at(64, 76);
    expect(Math.min(red, green), `scene ${scene} is yellow`).toBeGreaterThan(blue + 30);
    return Array.from({ length: 128 }, (_, x) => at(x, 48)).join();
  });
  expect(new Set(ducks).size).toBe(16);
  expect(page.errors).toEqual([]);
  await page.close();
});

test('the physics page moves 64 worlds apart, and picks the toy under the pointer', async () => {
  const page = await site.open('/examples/physics/', { width: 700, height: 620 });
  await page.waitForFunction('window.worlds');
  const first = await captureFrame(page, 'renderer');
  await page.waitForFunction('[...worlds[0].bodies.values()].at(-1).body.translation().y < 3');
  await page.click('input');
  const frame = await captureFrame(page, 'renderer');
  expect(frame.sceneCount).toBe(64);
  for (let scene = 0; scene < 64; scene++) {
    expect(compareImages(tile(frame, scene), tile(first, scene)).maxDelta).toBeGreaterThan(50);
    expect(compareImages(tile(frame, scene), tile(frame, (scene + 1) % 64)).maxDelta).toBeGreaterThan(50);
  }

  // Rapier says where a ball is. Alone in its world, nothing can hide it.
  const { node, position, projection, view } = (await page.evaluate(`(() => {
    const [node, { body }] = [...worlds[21].bodies].find(([, { name }]) => name === 'ball');
    for (const other of worlds[21].bodies.keys()) renderer.setAppearance(21, other, { visible: other === node });
    body.setTranslation({ x: 0.7, y: 0.9, z: -0.3 }, true);
    worlds[21].show();
    renderer.draw();
    return { node, position: Object.values(body.translation()), projection: [...projection], view: [...view] };
  })()`)) as { node: number; position: number[]; projection: number[]; view: number[] };
  const [right, up] = vec3.transformMat4([], vec3.transformMat4([], position, view), projection);
  // Scene 21 is in column 5 of row 2, and CSS shrinks the canvas to 576 pixels.
  const [x, y] = [(5.5 + right / 2) * 72, (2.5 - up / 2) * 72];
  await page.click('canvas', { offset: { x, y } });
  await expect
    .poll(() => page.$eval('output', ({ value }) => value), { timeout: 60_000 })
    .toBe(`World 21: ball, node ${node}`);
  expect(pixelAt(await screenshot(page, 'canvas'), x, y)).toEqual([255, 0, 255]);
  const after = await captureFrame(page, 'renderer');
  expect(compareImages(tile(after, 20), tile(frame, 20)).maxDelta).toBe(0);
  expect(page.errors).toEqual([]);
  await page.close();
});
