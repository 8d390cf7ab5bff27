import { mat4 } from 'gl-matrix';
import { expect, onTestFinished, test } from 'vitest';
import { createRenderer } from '../../src/index.js';
import { glb, sphere, surface } from '../support/glb.js';
import { capture, IDENTITY, ORTHO, pixel, placed, testDevice, testRenderer } from '../support/gpu.js';

const PERSPECTIVE = mat4.perspective([], Math.PI / 2, 1, 0.1, 1000);

// A traced mesh is always exact.
const rasterizer = (options) => testRenderer({ ...options, traceAbove: Infinity });

// Only Node has the levels when addSensor returns.
const inBrowser = typeof document !== 'undefined';

test('levels are made once a sensor asks, and keep a silhouette within its error at any distance', async () => {
  const options = { tileSize: [128, 128], outputs: ['instanceId'] };
  const renderer = await rasterizer(options);
  await renderer.addFile(glb('ball', [sphere(200)]));
  const node = renderer.addMeshHierarchy(0, 'ball');
  renderer.updateCamera(0, PERSPECTIVE, IDENTITY);
  const before = renderer.stats().gpuBytes;
  const coarse = renderer.addSensor({ ...options, traceAbove: Infinity, lodError: 0.5 });
  if (inBrowser) await renderer.prepare();
  expect(renderer.stats().gpuBytes - before).toBeGreaterThan(128 * 128 * 8);
  coarse.updateCamera(0, PERSPECTIVE, IDENTITY);

  const triangles = [];
  for (const distance of [1.6, 4, 12]) {
    renderer.setTransformation(0, node, placed([0, 0, -distance * 7], 7));
    const { instanceId } = await capture(coarse);
    triangles.push(renderer.stats().triangles);
    const radius = 64 / Math.sqrt(distance ** 2 - 1);
    for (const [i, id] of instanceId.entries()) {
      const outside = Math.hypot((i % 128) - 63.5, (i >> 7) - 63.5) - radius;
      if (Math.abs(outside) > 0.5) expect(id).toBe(outside < 0 ? 1 : 0);
    }
    renderer.draw();
    expect(renderer.stats().triangles).toBe(40_000);
  }
  expect(triangles).toEqual(triangles.toSorted((a, b) => b - a));
  expect(triangles[2]).toBeLessThan(400);
});

test('borders between materials, and colours painted on vertices, stay where they are', async () => {
  const renderer = await rasterizer({ sceneCount: 2, tileSize: [32, 32], lodError: 0.5, colorSpace: 'passthrough' });
  const wave = (v: number) => 0.4 * Math.sin(v * 6);
  const half = (side: number) =>
    surface(30, 60, (u, v) => [side < 0 ? -1 + u * (wave(v) + 1) : wave(v) + u * (1 - wave(v)), v * 2 - 1, 0]);
  await renderer.addFile(
    glb('halves', [
      { ...half(-1), color: [0, 0, 1, 1] },
      { ...half(1), color: [1, 0, 0, 1] },
    ]),
  );
  const wall = surface(64, 64, (u, v) => [u * 2 - 1, v * 2 - 1, 0]);
  const colors = Array.from({ length: 65 * 65 }, (_, i) => [
    Number(Math.hypot((i % 65) - 32, i / 65 - 32) < 16),
    0,
    0,
    1,
  ]).flat();
  await renderer.addFile(glb('painted', [{ ...wall, colors }]));
  for (const [scene, name] of ['halves', 'painted'].entries()) {
    renderer.addMeshHierarchy(scene, name);
    renderer.updateCamera(scene, ORTHO, IDENTITY);
  }
  const frame = await capture(renderer);
  expect(renderer.stats().triangles).toBeLessThan((7200 + 8192) / 4);
  for (let y = 0; y < 32; y++) {
    for (let x = 0; x < 32; x++) {
      const pastBorder = x + 0.5 - 16 * (1 + wave(1 - (y + 0.5) / 32));
      if (Math.abs(pastBorder) > 0.7) expect(pixel(frame, 'color', x, y, 0)[0]).toBe(pastBorder > 0 ? 255 : 0);
      const pastDisc = Math.hypot(x - 15.5, y - 15.5) - 8;
      if (Math.abs(pastDisc) > 1.5)
        expect(Math.abs(pixel(frame, 'color', x, y, 1)[0] - (pastDisc > 0 ? 0 : 255))).toBeLessThanOrEqual(24);
    }
  }
});

test('a thin part stays, from end to end', async () => {
  const renderer = await rasterizer({ tileSize: [33, 33], lodError: 0.5, outputs: ['instanceId'] });
  // A third of a pixel thick, through the centres of a column of pixels.
  const rod = surface(12, 40, (u, v) => [
    0.01 * Math.sin((u % 1) * 2 * Math.PI),
    v * 1.9 - 0.95,
    0.01 * Math.cos((u % 1) * 2 * Math.PI),
  ]);
  await renderer.addFile(
    glb('pole', [rod, { ...sphere(64), node: { translation: [0.55, 0, 0], scale: [0.4, 0.4, 0.4] } }]),
  );
  renderer.addMeshHierarchy(0, 'pole');
  renderer.updateCamera(0, ORTHO, IDENTITY);
  const frame = await capture(renderer);
  expect(renderer.stats().triangles).toBeLessThan(1200);
  expect(Array.from({ length: 31 }, (_, y) => pixel(frame, 'instanceId', 16, y + 1)[0])).toEqual(Array(31).fill(1));
});

test('the chunks of a huge mesh meet without cracks at different levels', async () => {
  const renderer = await rasterizer({ tileSize: [128, 128], lodError: 2, outputs: ['instanceId'] });
  const hills = surface(280, 280, (u, v) => [u * 40 - 20, 0.3 * Math.sin(u * 50) * Math.sin(v * 40), 20 - v * 40]);
  await renderer.addFile(glb('hills', [hills]));
  renderer.addMeshHierarchy(0, 'hills');
  renderer.updateCamera(0, mat4.perspective([], 0.9, 1, 0.1, 100), mat4.lookAt([], [3, 9, 10], [0, 0, 2], [0, 1, 0]));
  expect(new Set((await capture(renderer)).instanceId)).toEqual(new Set([1]));
  expect(renderer.stats().triangles).toBeLessThan(30_000);
});

test.each([0, 0.6])(
  'a floor under a camera pitched by %f is as coarse as its nearest part in view allows',
  async (pitch) => {
    const options = { tileSize: [64, 64], outputs: ['depth'] };
    const renderer = await rasterizer(options);
    const height = (u: number, v: number) => 0.004 * Math.sin(u * 90) * Math.sin(v * 70);
    await renderer.addFile(glb('floor', [surface(100, 100, (u, v) => [u * 20 - 10, height(u, v) - 2, 10 - v * 20])]));
    renderer.addMeshHierarchy(0, 'floor');
    const coarse = renderer.addSensor({ ...options, traceAbove: Infinity, lodError: 0.5 });
    if (inBrowser) await renderer.prepare();
    coarse.updateCamera(0, PERSPECTIVE, mat4.fromXRotation([], pitch));
    const frame = await capture(coarse);
    expect(renderer.stats().triangles).toBeLessThan(1000);
    // The ray of the bottom row meets a plane 2 m below.
    const expected = 2 / ((63 / 64) * Math.cos(pitch) + Math.sin(pitch));
    expect(Math.abs(pixel(frame, 'depth', 32, 63)[0] - expected)).toBeLessThan(0.01);
  },
);

test("a page's late sensor draws exactly until its levels are read back, and then as an early one does", async () => {
  const options = { device: await testDevice(), tileSize: [32, 32], outputs: ['depth'], traceAbove: Infinity };
  const [early, late] = [await createRenderer({ ...options, lodError: 0.5 }), await createRenderer(options)];
  for (const renderer of [early, late]) {
    onTestFinished(() => renderer.destroy());
    await renderer.addFile(glb('pebble', [sphere(22)]));
    await renderer.addFile(glb('ball', [sphere(60)]));
    renderer.addMeshHierarchy(0, 'ball', { bake: placed([0, 0, -3]) });
  }
  const sensor = late.addSensor({ tileSize: [32, 32], outputs: ['depth'], traceAbove: Infinity, lodError: 0.5 });
  for (const each of [early, sensor]) each.updateCamera(0, PERSPECTIVE, IDENTITY);
  sensor.draw();
  expect(late.stats().triangles).toBe(3600);
  await late.prepare();
  expect((await capture(sensor)).depth).toEqual((await capture(early)).depth);
  expect(late.stats().triangles).toBe(early.stats().triangles);
  expect(late.stats().triangles).toBeLessThan(1000);
});
