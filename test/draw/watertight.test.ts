import { mat4 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { quad, sphere, surface } from '../support/glb.js';
import { capture, IDENTITY, ORTHO, placed, sceneOf } from '../support/gpu.js';
import { faultsOf, lookAt, meshOf, stage } from './shots.js';

const OPTIONS = { tileSize: [32, 32], outputs: ['instanceId'], traceAbove: 0 };
const WIDE = mat4.perspective([], Math.PI / 2, 1, 0.01, 10);

test('no ray slips through shared edges and vertices, out of a closed mesh, or between chunks', async () => {
  // Each pixel's centre lies on a vertex of either grid. The finer one has 73,728 triangles.
  const [coarse, fine] = [64, 192].map((cells) => meshOf(surface(cells, cells, (u, v) => [u * 2 - 1, v * 2 - 1, -1])));
  const shell = meshOf(sphere(32), { doubleSided: true });
  const shots = [
    ...[coarse, fine].flatMap((mesh) => [ORTHO, WIDE].map((projection) => ({ things: [{ mesh }], projection }))),
    ...[
      [0, 0, 0],
      [0.3, -0.5, 0.1],
      [0, 0.9, 0],
    ].map((eye) => ({
      things: [{ mesh: shell }],
      projection: WIDE,
      view: lookAt(eye, [0, 1, 0], [0, 0, 1]),
    })),
  ];
  const renderer = await stage(shots, OPTIONS);
  const frame = await capture(renderer);
  expect(renderer.stats().traced).toBeGreaterThanOrEqual(shots.length + 2);
  expect(shots.map((_, scene) => sceneOf(frame, 'instanceId', scene).indexOf(0))).toEqual(shots.map(() => -1));
});

test('degenerate meshes are drawn as a ray cast says', async () => {
  const soup = (count: number, triangle: (i: number) => number[]) =>
    meshOf({ positions: Array.from({ length: count }, (_, i) => triangle(i)).flat() });
  const rim = (i: number) => [0.9 * Math.cos(i / 200), 0.9 * Math.sin(i / 200), 0];
  const wedge = (size: number) => [size / 2, -size / 2, 0, size, -size / 2, 0, size / 2, size, 0];
  const meshes = {
    coincident: soup(150, () => [-0.5, -0.4, 0, 0.6, -0.5, 0, 0.1, 0.6, 0]),
    'a fan of slivers': soup(1000, (i) => [0.01, 0.02, 0, ...rim(i), ...rim(i + 1)]),
    'ever smaller': soup(400, (i) => wedge(0.8 ** i)),
    'no area': soup(300, (i) => (i === 170 ? wedge(0.9) : [...rim(i), ...rim(i), ...rim(i % 2 ? i : 0)])),
    'all in one point': soup(300, () => Array(9).fill(0.25)),
  };
  const shots = Object.entries(meshes).map(([name, mesh]) => ({ name, things: [{ mesh }], projection: ORTHO }));
  const renderer = await stage(shots, { ...OPTIONS, tileSize: [16, 16] });
  expect(faultsOf(await capture(renderer), shots)).toEqual([]);
});

test('of two instances in one place the later shows, in every scene', async () => {
  const mesh = meshOf(quad);
  const things = [0, 1].map(() => ({ mesh, matrix: placed([0, 0, -1], 1.5) }));
  const renderer = await stage(Array(5).fill({ things, projection: WIDE, view: IDENTITY }), OPTIONS);
  expect(new Set((await capture(renderer)).instanceId)).toEqual(new Set([2]));
});
