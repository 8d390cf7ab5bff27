import { mat4 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { cube, glb, quad, sphere } from '../support/glb.js';
import { capture, expectNear, pixel, placed, sceneOf, testRenderer } from '../support/gpu.js';

const SIDE = 49;
const OPEN = 204;
const PROJECTIONS = [mat4.perspective([], 0.5, 1, 0.1, 100), mat4.ortho([], -1, 1, -1, 1, 0.1, 100)];
/** Looks into the crease along the Y axis, between a floor at z = 0 and a wall at x = 0. */
const INTO_CREASE = mat4.lookAt([], [3, 0, 3], [0, 0, 0], [0, 1, 0]);
const WALL = placed([-1, 0, 0], [1, 5, 5]);
const reds = (frame, scene = 0) => sceneOf(frame, 'color', scene).filter((_, i) => i % 4 === 0);

async function stage(options: object = {}) {
  const renderer = await testRenderer({
    tileSize: [SIDE, SIDE],
    shading: 'lambert',
    colorSpace: 'passthrough',
    ambient: 0.8,
    ambientOcclusion: { radius: 0.5 },
    ...options,
  });
  await renderer.addFile(glb('quad', [quad]));
  await renderer.addFile(glb('cube', [cube]));
  for (let scene = 0; scene < renderer.sceneCount; scene++) {
    renderer.addMeshHierarchy(scene, 'quad', { bake: placed([0, 0, 0], 50) });
    renderer.updateCamera(scene, PROJECTIONS[scene % 2], INTO_CREASE);
  }
  return renderer;
}

test('a crease loses about half of its sky, and less up to the radius, under both kinds of camera', async () => {
  const renderer = await stage({ sceneCount: 2 });
  const stronger = renderer.addSensor({ tileSize: [SIDE, SIDE], ambientOcclusion: { radius: 0.5, intensity: 2 } });
  for (const scene of [0, 1]) renderer.addMeshHierarchy(scene, 'cube', { bake: WALL });
  stronger.updateCamera(0, PROJECTIONS[0], INTO_CREASE);
  const frame = await capture(renderer);
  for (const scene of [0, 1]) {
    for (const side of [-1, 1]) {
      const row = [1, 4, 7, 12].map((pixels) => pixel(frame, 'color', 24 + side * pixels, 24, scene)[0] / OPEN);
      expectNear([row[0]], [0.5], 0.15);
      expect(row).toEqual(row.toSorted());
      expect(row[1]).toBeLessThan(0.9);
      expect(row[3]).toBe(1);
    }
  }
  expectNear([pixel(await capture(stronger), 'color', 26, 24)[0]], [pixel(frame, 'color', 26, 24)[0] ** 2 / OPEN], 2);
});

test('open planes at any slant, convex things, and what lies far behind them are left alone', async () => {
  const renderer = await stage({ sceneCount: 8, clearColor: [0.8, 0.8, 0.8, 1] });
  await renderer.addFile(glb('ball', [sphere()]));
  for (const scene of [0, 1])
    renderer.updateCamera(scene, PROJECTIONS[scene], mat4.lookAt([], [9, 2, 0.9], [0, 0, 0], [0, 0.2, 1]));
  for (const scene of [4, 5]) renderer.addMeshHierarchy(scene, 'ball', { bake: placed([1.3, 0, 1.3], 0.4) });
  for (const scene of [6, 7])
    renderer.addMeshHierarchy(scene, 'cube', { bake: mat4.rotateX([], placed([1.3, 0, 1.3], 0.3), 0.5) });
  const frame = await capture(renderer);
  for (const scene of [0, 1, 2, 3]) expect(new Set(reds(frame, scene))).toEqual(new Set([OPEN]));
  for (const scene of [4, 5]) expect(Math.min(...reds(frame, scene))).toBeGreaterThan(0.96 * OPEN);
  // Depths cannot tell the normal of a face that is a pixel wide, so a few pixels of such a face darken a little.
  for (const scene of [6, 7]) {
    expect(reds(frame, scene).filter((red) => red < 0.96 * OPEN).length).toBeLessThan(10);
    expect(Math.min(...reds(frame, scene))).toBeGreaterThan(0.85 * OPEN);
  }
});

test.each(['lambert', 'pbr'])('it darkens ambient and environment light, and no other: %s', async (shading) => {
  const renderer = await stage({ shading, ambient: 0 });
  const plain = renderer.addSensor({ tileSize: [SIDE, SIDE] });
  plain.updateCamera(0, PROJECTIONS[0], INTO_CREASE);
  renderer.addMeshHierarchy(0, 'cube', { bake: WALL });
  await renderer.addEnvironmentMap('red', { width: 1, height: 1, data: Float32Array.of(0.8, 0, 0, 1) });
  renderer.setEnvironment(0, { map: 'red' });
  renderer.addLight(0, { type: 'directional', direction: [-1, 0, -1], color: [0, 1, 0] });
  const [occluded, open] = [await capture(renderer), await capture(plain)];
  const greens = (frame) => frame.color.filter((_, i) => i % 4 === 1);
  expect(greens(occluded)).toEqual(greens(open));
  expect(pixel(occluded, 'color', 25, 24)[0]).toBeLessThan(0.7 * pixel(open, 'color', 25, 24)[0]);
});

test("a scene's picture repeats, whatever its tile, its neighbours and the frames before", async () => {
  const renderer = await stage({ sceneCount: 9, ambientOcclusion: { radius: 3 } });
  for (const scene of [0, 4, 8]) renderer.addMeshHierarchy(scene, 'cube', { bake: placed([0, 0, 0], 0.3) });
  const alone = await capture(renderer);
  for (const scene of [1, 3, 5, 7]) renderer.addMeshHierarchy(scene, 'cube', { bake: placed([0, 0, 0], 0.9) });
  const crowded = await capture(renderer);
  expect(Math.min(...reds(alone, 4))).toBeLessThan(0.8 * OPEN);
  for (const scene of [0, 2, 4, 6, 8]) expect(reds(crowded, scene)).toEqual(reds(alone, scene));
  expectNear(reds(alone, 8), reds(alone, 0), 2);
  renderer.draw({ scenes: [4] });
  expect((await renderer.read()).color).toEqual(crowded.color);
});

test('a pane of glass neither occludes nor hides the occlusion behind it', async () => {
  const renderer = await stage();
  renderer.addMeshHierarchy(0, 'cube', { bake: WALL });
  const bare = reds(await capture(renderer));
  await renderer.addFile(glb('pane', [{ ...quad, color: [1, 1, 1, 0.6], material: { alphaMode: 'BLEND' } }]));
  renderer.addMeshHierarchy(0, 'pane', { bake: mat4.rotateY([], placed([0.2, 0, 0.2], 5), Math.PI / 4) });
  const covered = reds(await capture(renderer));
  const middle = (values) => Array.from(values.subarray(24 * SIDE + 20, 24 * SIDE + 29));
  expectNear(
    middle(covered),
    middle(bare).map((red) => 0.6 * OPEN + 0.4 * red),
    2,
  );
});
