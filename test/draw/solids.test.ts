import { mat4 } from 'gl-matrix';
import { expect, onTestFinished, test, vi } from 'vitest';
import { cube, glb, quad, sphere, surface } from '../support/glb.js';
import { capture, expectNear, IDENTITY, pixel, placed, testRenderer } from '../support/gpu.js';

const PERSPECTIVE = mat4.perspective([], 1, 1, 1, 100);

const insideOut = (geometry) => ({ ...geometry, indices: Array.from(geometry.indices).reverse() });
const at = (translation, size = 1) => ({ node: { translation, scale: [size, size, size] } });
const ring = surface(32, 16, (u, v) => {
  const [around, through] = [u, v].map((turn) => (turn % 1) * 2 * Math.PI);
  const radius = 2 + Math.cos(through);
  return [radius * Math.cos(around) - 2, radius * Math.sin(around), Math.sin(through)];
});

const pierced = {
  indices: cube.indices,
  positions: Array.from({ length: 24 }, (_, i) => cube.positions.slice(i * 3, i * 3 + 3)).flatMap((corner) =>
    corner.every((value) => value === -1) ? [-0.5, -0.6, 1.3] : corner,
  ),
};

/** Looks at double-sided parts through the middle pixel. */
async function look(parts, matrix, projection = PERSPECTIVE, options = {}) {
  const renderer = await testRenderer({
    tileSize: [65, 65],
    outputs: ['depth', 'normal'],
    traceAbove: Infinity,
    ...options,
  });
  const material = { doubleSided: true };
  await renderer.addFile(
    glb(
      'thing',
      parts.map((part) => ({ ...part, material })),
    ),
  );
  renderer.addMeshHierarchy(0, 'thing', { bake: matrix });
  renderer.updateCamera(0, projection, IDENTITY);
  const spy = vi.spyOn(renderer.device, 'createRenderPipeline');
  onTestFinished(() => spy.mockRestore());
  const frame = await capture(renderer);
  const culls = spy.mock.calls.some(([{ primitive }]) => primitive.cullMode === 'back');
  spy.mockRestore();
  return { culls, depth: pixel(frame, 'depth', 32, 32)[0], normal: pixel(frame, 'normal', 32, 32) };
}

test.each([
  { name: 'a cube', parts: [cube], culls: true },
  { name: 'a ball', parts: [sphere()], culls: true },
  { name: 'a ring', parts: [ring], culls: true },
  {
    name: 'cubes that touch and overlap',
    parts: [cube, { ...cube, ...at([2, 0, 0]) }, { ...cube, ...at([1, 1, -1]) }],
    culls: true,
  },
  { name: 'a cube that is inside out', parts: [insideOut(cube)], culls: false },
  { name: 'a cube with no back', parts: [{ ...cube, indices: cube.indices.slice(0, 30) }], culls: false },
  {
    name: 'a sheet that faces away',
    parts: [{ ...insideOut(quad), normals: undefined, ...at([0, 0, 1]) }],
    culls: false,
  },
  {
    name: 'a small cube, inside out, on a large one',
    parts: [insideOut(cube), { ...cube, ...at([0, 0, -3], 3) }],
    culls: false,
  },
  {
    name: 'a rod, inside out, with all its corners buried in two blocks',
    parts: [
      { ...insideOut(cube), node: { scale: [9, 1, 1] } },
      { ...cube, ...at([5.5, 0, -4], 5.2) },
      { ...cube, ...at([-5.5, 0, -4], 5.2) },
    ],
    culls: false,
  },
  { name: 'a cube with one corner pushed out through its far side', parts: [pierced], culls: false },
])('$name shows its nearest face, and loses its back faces only if they are hidden', async ({ parts, culls }) => {
  for (const mirror of [1, -1]) {
    const seen = await look(parts, placed([0, 0, -10], [mirror, 1, 1]));
    expect(seen.culls).toBe(culls);
    expect(seen.depth).toBeCloseTo(9, 2);
  }
});

test.each([
  { name: 'from within', z: 0, depth: 3 },
  { name: 'where the near plane cuts it open', z: -3.5, depth: 6.5 },
])('a solid shows its inner walls $name', async ({ z, depth }) => {
  const seen = await look([cube], placed([0, 0, z], 3));
  expect(seen.depth).toBeCloseTo(depth, 3);
  expectNear(seen.normal, [0, 0, 1], 0.01);
});

test('a projection that looks from behind sees the side of a solid that is nearer to it', async () => {
  // Under the identity, a smaller z is nearer. The small cube lies within the large one, but for its -z end.
  const parts = [cube, { ...cube, ...at([0, 0, -1], 0.5) }];
  const seen = await look(parts, placed([0, 0, -0.5], 0.2), IDENTITY);
  expect(seen.depth).toBeCloseTo(0.5 + 1.5 * 0.2, 3);
});

test.each([
  { name: 'a ball', turn: (geometry) => geometry, culls: true },
  { name: 'a ball that is inside out', turn: insideOut, culls: false },
])('a coarse level of $name, too large to be probed itself, loses only hidden back faces', async ({ turn, culls }) => {
  const ball = sphere(96);
  expect(ball.indices.length / 3).toBeGreaterThan(3000);
  const seen = await look([turn(ball)], placed([0, 0, -10]), PERSPECTIVE, { lodError: 0.5 });
  expect(seen.culls).toBe(culls);
  expectNear([seen.depth], [9], 0.1);
});
