import { beforeAll, describe, expect, test } from 'vitest';
import { captureFrame, type Picture, tile } from '../../src/testing/index.js';
import { pixelAt, screenshot, useBrowser, type WatchedPage } from '../support/browser.js';

const [red, green, blue] = [0, 1, 2].map((lit) => [0, 1, 2].map((channel) => (channel === lit ? 255 : 0)));
const [black, grey, white] = [0, 128, 255].map((level) => [level, level, level]);

const site = useBrowser();
let page: WatchedPage;
/** Runs statements in the page, which has the exports of scenes.ts as globals. */
const run = <Result>(code: string) => page.evaluate(`(async () => { ${code} })()`) as Promise<Result>;
const shown = () => screenshot(page, 'canvas');

beforeAll(async () => {
  page = await site.open();
  await run(`Object.assign(window, await import('/test/embedding/scenes.ts'));
    window.renderer = await threeScenes({ outputs: ['color', 'depth', 'instanceId', 'semanticId', 'normal'] });`);
});

/** The left, top, width and height of the pixels that have a colour. */
function boxOf(picture: Picture, color: number[]) {
  const pixels = Array.from({ length: picture.width * picture.height }, (_, at) => [
    at % picture.width,
    Math.floor(at / picture.width),
  ]);
  const found = pixels.filter(([x, y]) => String(pixelAt(picture, x, y)) === String(color));
  const [[left, right], [top, bottom]] = [0, 1].map((axis) => {
    const values = found.map((pixel) => pixel[axis]);
    return [Math.min(...values), Math.max(...values)];
  });
  return [left, top, right - left + 1, bottom - top + 1];
}

async function squaresIn(output: string) {
  await run(`renderer.present(newCanvas(80, 40), { output: '${output}' })`);
  const shot = await shown();
  expect(pixelAt(shot, 30, 15)).toEqual(black);
  return [pixelAt(shot, 10, 5), pixelAt(shot, 50, 5), pixelAt(shot, 10, 25)];
}

describe('present', () => {
  test('shows the grid upright, from the top left, and leaves a spare cell clear', async () => {
    await run('renderer.present(newCanvas(80, 40))');
    const shot = await shown();
    expect([red, green, blue, grey].map((color) => boxOf(shot, color))).toEqual([
      [0, 0, 20, 10],
      [40, 0, 20, 10],
      [0, 20, 20, 10],
      [40, 20, 40, 20],
    ]);
  });

  test('shows depth as 4 / (4 + metres)', async () => {
    expect((await squaresIn('depth')).map(([level]) => level)).toEqual(
      [1, 4, 12].map((metres) => expect.closeTo((255 * 4) / (4 + metres), -0.3)),
    );
  });

  test('shows a normal that faces the camera as (0.5, 0.5, 1)', async () => {
    const half = expect.closeTo(127.5, -0.3);
    expect(await squaresIn('normal')).toEqual(Array(3).fill([half, half, 255]));
  });

  test('gives equal ids one colour, and others another', async () => {
    const [instance, semantic] = [await squaresIn('instanceId'), await squaresIn('semanticId')];
    expect([instance[1], semantic[0]]).toEqual([instance[2], semantic[1]]);
    expect(new Set([...instance, ...semantic, black].map(String)).size).toBe(5);
  });

  // A tile is twice as wide as high, and so is its square.
  test.each([
    { name: 'a wide canvas', canvas: '200, 40', ratio: 1, box: [60, 0, 40, 20] },
    { name: 'a tall canvas', canvas: '80, 200', ratio: 1, box: [0, 80, 40, 20] },
    { name: 'a canvas smaller than the tile', canvas: '20, 10', ratio: 1, box: [0, 0, 10, 5] },
    { name: 'a pixel ratio of 2', canvas: `160, 160, 'width: 80px'`, ratio: 2, box: [0, 40, 80, 40] },
    { name: 'a pixel ratio of 1.5', canvas: `120, 120, 'width: 80px'`, ratio: 1.5, box: [0, 30, 60, 30] },
    {
      name: 'a canvas that CSS stretches',
      canvas: `160, 80, 'width: 160px; height: 160px; image-rendering: pixelated'`,
      ratio: 1,
      box: [0, 40, 80, 40],
    },
  ])('keeps the aspect of one scene on $name', async ({ canvas, ratio, box }) => {
    await page.setViewport({ width: 300, height: 300, deviceScaleFactor: ratio });
    await run(`renderer.present(newCanvas(${canvas}), { scene: 1 })`);
    const shot = await shown();
    await page.setViewport({ width: 300, height: 300 });
    expect(boxOf(shot, green)).toEqual(box);
  });

  test('follows a canvas that is resized, even through nothing', async () => {
    await run(`const canvas = newCanvas(40, 20);
      for (const width of [40, 0, 120]) renderer.present(Object.assign(canvas, { width }), { scene: 2 });`);
    expect(boxOf(await shown(), blue)).toEqual([40, 0, 20, 10]);
  });

  test('reads nothing back', async () => {
    const maps = await run(`let maps = 0;
      const { mapAsync } = GPUBuffer.prototype;
      GPUBuffer.prototype.mapAsync = function (...args) { maps++; return mapAsync.apply(this, args); };
      renderer.draw();
      renderer.present(newCanvas(80, 40));
      await renderer.device.queue.onSubmittedWorkDone();
      const byPresent = maps;
      await renderer.read();
      GPUBuffer.prototype.mapAsync = mapAsync;
      return [byPresent, maps > 0];`);
    expect(maps).toEqual([0, true]);
  });

  test('draws on an OffscreenCanvas in a worker', async () => {
    const worker = `import { threeScenes } from '${site.origin}/test/embedding/scenes.ts';
      onmessage = async ({ data }) => { (await threeScenes()).present(data); requestAnimationFrame(() => postMessage(0)); };`;
    await run(`const canvas = newCanvas(160, 80).transferControlToOffscreen();
      const worker = new Worker(URL.createObjectURL(new Blob([${JSON.stringify(worker)}], { type: 'text/javascript' })), { type: 'module' });
      worker.postMessage(canvas, [canvas]);
      await new Promise((resolve, reject) => Object.assign(worker, { onmessage: resolve, onerror: reject }));`);
    await expect.poll(async () => boxOf(await shown(), green), { timeout: 30_000 }).toEqual([80, 0, 40, 20]);
  });

  test("several renderers share a page, a canvas and the caller's device, which outlives them", async () => {
    await run(`const device = await (await navigator.gpu.requestAdapter()).requestDevice();
      const [first, second] = [await threeScenes({ device }), await threeScenes({ device })];
      const canvases = [0, 1, 2].map(() => newCanvas(40, 20));
      document.body.replaceChildren(...canvases);
      first.present(canvases[0], { scene: 2 });
      renderer.present(canvases[0], { scene: 0 });
      first.present(canvases[1], { scene: 1 });
      first.destroy();
      second.draw();
      second.present(canvases[2], { scene: 2 });`);
    const shot = await screenshot(page, 'body');
    expect([5, 25, 45].map((y) => pixelAt(shot, 5, y))).toEqual([red, green, blue]);
  });

  test.each([
    [`newCanvas(8, 8), { scene: 3 }`, /scene.*3/],
    [`newCanvas(8, 8), { output: 'rgb' }`, /rgb/],
    [`newCanvas(8, 8).getContext('2d').canvas`, /2D/],
    [`null`, /canvas/],
    [`newCanvas(40000, 8)`, /40000/],
  ])('refuses %s', async (args, message) => {
    const error = await run(`try { renderer.present(${args}); } catch (error) { return String(error); }`);
    expect(error).toMatch(/^ManyviewError/);
    expect(error).toMatch(message);
  });

  test('all of that raised no error', () => {
    expect(page.errors).toEqual([]);
  });
});

describe('captureFrame', () => {
  test('brings out every output as its typed array', async () => {
    const frame = await captureFrame(page, 'Promise.resolve(renderer)');
    const at = 40 * 20 + 5 * 40 + 10;
    expect(frame).toMatchObject({ sceneCount: 3, width: 40, height: 20 });
    expect([pixelAt(tile(frame, 1), 10, 5), pixelAt(tile(frame, 1), 30, 5)]).toEqual([green, white]);
    expect([frame.depth?.[at], frame.instanceId?.[at], frame.semanticId?.[at], frame.normal?.[at * 3 + 2]]).toEqual([
      expect.closeTo(4),
      1,
      7,
      expect.closeTo(1),
    ]);
    expect([frame.color, frame.depth, frame.instanceId].map((array) => array?.constructor)).toEqual([
      Uint8Array,
      Float32Array,
      Uint32Array,
    ]);
  });

  test('brings out a frame of many chunks whole, with only its outputs', async () => {
    const frame = await captureFrame(page, 'threeScenes({ tileSize: [640, 642] })');
    expect(Object.keys(frame)).toEqual(['sceneCount', 'width', 'height', 'color']);
    // Three quarters of each tile are white, and the rest has one full channel and alpha.
    expect(frame.color?.reduce((sum, value) => sum + value)).toBe(3 * 640 * 642 * 255 * (0.75 * 4 + 0.25 * 2));
    const last = tile(frame, 2);
    expect([pixelAt(last, 319, 320), pixelAt(last, 319, 321), pixelAt(last, 639, 641)]).toEqual([blue, white, white]);
  });

  test.each([
    ['window.absent', 'invalid-argument', 'is undefined'],
    ['absent', 'invalid-argument', 'absent is not defined'],
    ['renderer.addSensor()', 'nothing-drawn', 'draw'],
  ])('says what is wrong with %s', async (expression, code, message) => {
    await expect(captureFrame(page, expression)).rejects.toMatchObject({
      code,
      message: expect.stringContaining(message),
    });
  });
});
