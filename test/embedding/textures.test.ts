import { beforeAll, expect, test } from 'vitest';
import { useBrowser, type WatchedPage } from '../support/browser.js';

const site = useBrowser();
let page: WatchedPage;
const run = <Result>(code: string) => page.evaluate(`(async () => { ${code} })()`) as Promise<Result>;

beforeAll(async () => {
  page = await site.open();
  await run(`const { createRenderer } = await import('/src/index.ts');
    const { SQUARE } = await import('/test/support/meshes.ts');
    window.renderer = await createRenderer({ tileSize: [2, 2] });
    await renderer.addMesh('square', SQUARE);
    window.show = async (adding) => {
      await adding;
      renderer.clear(0);
      renderer.addMeshHierarchy(0, 'square', { texture: 'image' });
      renderer.draw();
      return [...(await renderer.read()).color];
    };
    // Red, green, blue, and a translucent orange.
    window.image = new ImageData(Uint8ClampedArray.of(255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 255, 102, 0, 85), 2);`);
});

const EXPECTED = [255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 255, 102, 0, 255];

test.each([
  ['a canvas', `Object.assign(document.createElement('canvas'), { width: 2, height: 2 })`],
  ['an OffscreenCanvas', 'new OffscreenCanvas(2, 2)'],
])('%s is copied upright, with straight alpha, as it is at the call', async (_, canvas) => {
  const color = await run(`const canvas = ${canvas};
    const context = canvas.getContext('2d');
    context.putImageData(image, 0, 0);
    const adding = renderer.addTexture('image', canvas, { replace: true });
    context.clearRect(0, 0, 2, 2);
    return show(adding);`);
  expect(color).toEqual(EXPECTED);
});

test('ImageData and a bitmap are taken too, and the bitmap stays open', async () => {
  const [fromData, fromBitmap, width, refusal] = await run<unknown[]>(`const bitmap = await createImageBitmap(image);
    const add = (source) => renderer.addTexture('image', source, { replace: true });
    const results = [await show(add(image)), await show(add(bitmap)), bitmap.width];
    bitmap.close();
    return [...results, await add(bitmap).catch(({ code }) => code)];`);
  expect([fromData, fromBitmap, width, refusal]).toEqual([EXPECTED, EXPECTED, 2, 'invalid-argument']);
});
