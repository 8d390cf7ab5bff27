import { mat4, vec3 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { cube, glb, png, quad, sphere } from '../support/glb.js';
import { capture, ORTHO, pixel, placed, sceneOf, testRenderer } from '../support/gpu.js';

const SIDE = 64;
const reds = (frame, scene = 0) => sceneOf(frame, 'color', scene).filter((_, i) => i % 4 === 0);
/** The pixel that shows a point, seen down -Z. */
const redAt = (frame, x: number, y: number, scene = 0) =>
  pixel(frame, 'color', Math.floor(((x + 1) * SIDE) / 2), Math.floor(((1 - y) * SIDE) / 2), scene)[0];

/** Ground at z = 0, a kilometre wide, lit at 45 degrees so that shadows fall as far along -X as casters are high. */
async function stage(options = {}) {
  const renderer = await testRenderer({
    tileSize: [SIDE, SIDE],
    shading: 'lambert',
    colorSpace: 'passthrough',
    ambient: 0.2,
    ...options,
  });
  await renderer.addFile(glb('quad', [quad]));
  await renderer.addFile(glb('cube', [cube]));
  for (let scene = 0; scene < renderer.sceneCount; scene++) {
    renderer.updateCamera(scene, ORTHO, placed([0, 0, -5]));
    renderer.addMeshHierarchy(scene, 'quad', { bake: placed([0, 0, 0], 500) });
    renderer.addLight(scene, { type: 'directional', direction: [-1, 0, -1], shadow: true });
  }
  return renderer;
}
const [DARK, LIT] = [51, Math.round(255 * (0.2 + Math.SQRT1_2))];

test.each(['lambert', 'pbr'])(
  "a shadow starts at its caster's foot, ends where geometry says, and stays in its scene: %s",
  async (shading) => {
    const renderer = await stage({ shading, sceneCount: 70 });
    for (let scene = 0; scene < 70; scene += 2)
      renderer.addMeshHierarchy(scene, 'cube', { bake: placed([0.25, 0, 0.25], 0.25) });
    const frame = await capture(renderer);
    for (let scene = 0; scene < 70; scene++) {
      const isDark = ([x, y]) => redAt(frame, x, y, scene) <= DARK + 2;
      const isLit = ([x, y]) => redAt(frame, x, y, scene) >= LIT - 8;
      const inside = [
        [-0.01, 0],
        [-0.46, 0.21],
        [-0.46, -0.21],
      ];
      expect(inside.every(scene % 2 ? isLit : isDark)).toBe(true);
      expect(
        [
          [-0.54, 0],
          [-0.2, 0.29],
          [-0.2, -0.29],
          [0.25, 0],
          [0.01, 0],
          [0.54, 0],
          [0.9, 0.9],
        ].every(isLit),
      ).toBe(true);
    }
    // Ground and cubes, in the map and in the picture. The ground crosses its tile's edges.
    expect(renderer.stats().drawCalls).toBeLessThanOrEqual(70 + 35 + 6);
  },
);

test('only the light that asks for it is shadowed, by a caster far out of view, with a soft edge', async () => {
  const renderer = await stage();
  const turned = mat4.rotateZ([], placed([40, 0, 40], 0.5), 0.3);
  renderer.addMeshHierarchy(0, 'quad', { bake: mat4.rotateY([], turned, Math.PI) });
  renderer.addLight(0, { type: 'directional', direction: [-1, 0, -1], color: [0, 0.5, 0] });
  const frame = await capture(renderer);
  expect([redAt(frame, 0, 0), redAt(frame, 0.8, 0)]).toEqual([DARK, LIT]);
  expect(pixel(frame, 'color', 32, 32)[1]).toBe(Math.round(255 * (0.2 + Math.SQRT1_2 / 2)));
  expect(reds(frame).filter((red) => red > DARK + 20 && red < LIT - 20).length).toBeGreaterThan(20);

  renderer.updateLight(0, 0, { shadow: false });
  expect(new Set(reds(await capture(renderer)))).toEqual(new Set([LIT]));
});

test.each(['MASK', 'BLEND'])('light passes through the holes of a %s material', async (alphaMode) => {
  const renderer = await stage();
  await renderer.addFile(
    glb('fence', [{ ...quad, texture: png(2, 1, [0, 0, 0, 255, 0, 0, 0, 0]), material: { alphaMode } }]),
  );
  renderer.addMeshHierarchy(0, 'fence', { bake: placed([3, 0, 3], 0.8) });
  const frame = await capture(renderer);
  expect([redAt(frame, -0.4, 0), redAt(frame, 0.4, 0)]).toEqual([DARK, LIT]);
});

test.each([0.1, 0.5, 1, 1.35])(
  'surfaces that face the light have no acne, with it %f radians from overhead',
  async (angle) => {
    const renderer = await stage({ tileSize: [128, 128], outputs: ['color', 'depth', 'instanceId', 'normal'] });
    await renderer.addFile(glb('ball', [sphere(48)]));
    const center = [0, 0, 0.7];
    renderer.addMeshHierarchy(0, 'ball', { bake: placed(center, 0.7) });
    const view = mat4.lookAt([], [1.5, -2, 2], [0, 0, 0.4], [0, 0, 1]);
    renderer.updateCamera(0, mat4.perspective([], Math.PI / 3, 1, 0.1, 100), view);
    const towardsLight = [Math.sin(angle) * 0.8, Math.sin(angle) * 0.6, Math.cos(angle)];
    renderer.updateLight(0, 0, { direction: vec3.negate([], towardsLight), color: [0.8, 0.8, 0.8] });
    const frame = await capture(renderer);
    renderer.updateLight(0, 0, { shadow: false });
    const [shadowed, plain] = [reds(frame), reds(await capture(renderer))];

    const toWorld = mat4.invert([], view);
    const counts = { lit: 0, dark: 0 };
    for (const [i, depth] of frame.depth.entries()) {
      if (depth === 0) continue;
      const ray = [((i % 128) + 0.5) / 64 - 1, 1 - ((i >> 7) + 0.5) / 64].map((value) => value * Math.tan(Math.PI / 6));
      const offset = vec3.sub([], vec3.transformMat4([], [ray[0] * depth, ray[1] * depth, -depth], toWorld), center);
      const along = vec3.dot(offset, towardsLight);
      const aside = Math.sqrt(vec3.sqrLen(offset) - along ** 2);
      if (along > 0.07 || aside > 0.73) {
        expect(plain[i] - shadowed[i]).toBeLessThanOrEqual(3);
        counts.lit++;
      } else if (along < 0 && aside < 0.67) {
        expect(shadowed[i]).toBeLessThanOrEqual(DARK + 1);
        counts.dark++;
      }
    }
    expect(Math.min(counts.lit, counts.dark)).toBeGreaterThan(300);
  },
);

// Boxes as centre and half extents, with +Y up. The first is the ground, and the second casts the shadow that is sought.
const block = [0, 0.5, 0, 0.5, 0.5, 0.5];
const ground = (half: number, thickness = 0) => [0, -thickness, 0, half, thickness, half];
const tiles = Array.from({ length: 400 }, (_, i) => [
  (i % 20) * 4 - 38,
  -0.05,
  Math.floor(i / 20) * 4 - 38,
  2,
  0.05,
  2,
]);

test.each([
  { name: 'a wall on the lit side', boxes: [ground(10), [-1, 1, 0, 0.02, 1, 1]] },
  { name: 'a wall on the far side', boxes: [ground(10), [1, 1, 0, 0.02, 1, 1]] },
  { name: 'a table top', boxes: [ground(100, 0.5), [0, 1, 0, 0.7, 0.01, 0.7]] },
  { name: 'a block beside a sunken one', boxes: [ground(100), block, [-2, -0.1, 0, 0.2, 0.2, 0.2]] },
  { name: 'a block on a vast rug', boxes: [ground(100), block, [0, 0.005, 0, 50, 0.005, 50]] },
  { name: 'a block on tiles', boxes: [tiles[0], block, ...tiles.slice(1)] },
  { name: 'a block that is one mesh with its floor', boxes: [ground(11, 0.01), block], merged: true },
])('the map is fitted to $name', async ({ boxes, merged }) => {
  const renderer = await testRenderer({
    shading: 'lambert',
    colorSpace: 'passthrough',
    ambient: 0,
    outputs: ['color', 'depth'],
  });
  const matrices = boxes.map((box) =>
    placed(
      box.slice(0, 3),
      box.slice(3).map((half) => half || 1e-6),
    ),
  );
  await renderer.addFile(glb('boxes', merged ? matrices.map((matrix) => ({ ...cube, node: { matrix } })) : [cube]));
  for (const bake of merged ? [undefined] : matrices) renderer.addMeshHierarchy(0, 'boxes', { bake });
  const view = mat4.lookAt([], [0, 2.5, 5], [0.5, 0.5, 0], [0, 1, 0]);
  renderer.updateCamera(0, mat4.perspective([], Math.PI / 3, 1, 0.1, 500), view);
  const direction = [1, -1, 0.3];
  renderer.addLight(0, { type: 'directional', direction, shadow: true });
  const frame = await capture(renderer);

  const toWorld = mat4.invert([], view);
  const caster = boxes[1];
  let [expected, found] = [0, 0];
  for (const [i, depth] of frame.depth.entries()) {
    const ray = [((i % 128) + 0.5) / 64 - 1, 1 - ((i >> 7) + 0.5) / 64].map((value) => value * Math.tan(Math.PI / 6));
    const point = vec3.transformMat4([], [ray[0] * depth, ray[1] * depth, -depth], toWorld);
    if (depth === 0 || point[1] > 0.011) continue;
    // Where the ray towards the light enters and leaves the caster's slab on each axis.
    const slabs = [0, 1, 2].map((axis) =>
      [-1, 1].map((side) => (point[axis] - caster[axis] - side * caster[3 + axis]) / direction[axis]),
    );
    if (Math.max(...slabs.map((slab) => Math.min(...slab)), 0) >= Math.min(...slabs.map((slab) => Math.max(...slab))))
      continue;
    expected++;
    if (frame.color[i * 4] < 88) found++;
  }
  expect(expected).toBeGreaterThan(100);
  expect(found / expected).toBeGreaterThan(merged ? 0.75 : 0.9);
});

test('shadow maps take memory only once a light asks for them, and one map a light where one is enough', async () => {
  const renderer = await stage({ sceneCount: 16 });
  const maps = 16 * 128 * 128 * 4;
  for (let scene = 0; scene < 16; scene++) renderer.updateLight(scene, 0, { shadow: false });
  renderer.draw();
  const before = renderer.stats().gpuBytes;
  expect(before).toBeLessThan(maps);
  renderer.updateLight(3, 0, { shadow: true });
  renderer.addMeshHierarchy(3, 'cube', { bake: placed([0, 0, 0.25], 0.25) });
  renderer.draw();
  expect((renderer.stats().gpuBytes - before) / maps).toBeCloseTo(1, 1);
  renderer.addLight(3, { type: 'spot', position: [0, 1, 2], direction: [0, -1, -2], shadow: true });
  renderer.draw();
  await Promise.resolve();
  expect((renderer.stats().gpuBytes - before) / maps).toBeCloseTo(2, 1);
});
