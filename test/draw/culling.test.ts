import { mat4, vec3, vec4 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { cube, glb, quad, solidPng, sphere } from '../support/glb.js';
import { capture, expectError, IDENTITY, ORTHO, pixel, placed, sceneOf, testRenderer } from '../support/gpu.js';

/** From -1 to 1. */
function seeded(seed: number) {
  return () => {
    seed = (seed * 48271) % 0x7fffffff;
    return (seed / 0x7fffffff) * 2 - 1;
  };
}

const product = (...matrices) => matrices.reduce((left, right) => mat4.multiply([], left, right));

/** Turned, sheared, unevenly scaled, and half the time mirrored. */
function distortion(random: () => number, amount: number) {
  const shear = IDENTITY.map((value, i) => (i < 12 && i % 4 < 3 ? value + amount * random() : value));
  const turn = mat4.fromRotation([], 3 * random(), [random(), random(), random()]);
  return product(turn, shear, placed([0, 0, 0], [Math.sign(random()), 1, 1]));
}

/** How far the best corner of the unit cube lies inside the clip plane that it does worst on. */
function clearance(clip: number[]) {
  const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((i) =>
    vec4.transformMat4([], [i & 1 ? 1 : -1, i & 2 ? 1 : -1, i & 4 ? 1 : -1, 1], clip),
  );
  const best = (axis: number, sign: number) => Math.max(...corners.map((corner) => corner[3] + sign * corner[axis]));
  return Math.min(...[0, 1, 2].flatMap((axis) => [best(axis, 1), best(axis, -1)]));
}

/** Where the line of sight through a point of the picture enters the unit cube, if that is between the clip planes. */
function entry(unproject: number[], x: number, y: number) {
  const [near, far] = [-1, 1].map((z) => vec3.transformMat4([], [x, y, z], unproject));
  const slabs = [0, 1, 2].map((axis) => [-1, 1].map((side) => (side - near[axis]) / (far[axis] - near[axis])));
  const first = Math.max(...slabs.map((slab) => Math.min(...slab)));
  const last = Math.min(...slabs.map((slab) => Math.max(...slab)));
  return first < last && first > 0 && first < 1 ? vec3.lerp([], near, far, first) : undefined;
}

const PROJECTIONS = [
  mat4.perspective([], 1.4, 1.5, 1, 9),
  mat4.frustum([], -0.3, 1.2, -0.9, 0.2, 1, 9),
  mat4.ortho([], -5, 4, -3, 3, 1, 9),
  product(placed([0, 0, 0], [1, -1, 1]), mat4.perspective([], 1, 1, 1, 9)),
  product(mat4.fromZRotation([], 0.4), mat4.perspective([], 1.2, 1, 1, 9)),
];

test.each(['node', 'bake'])('boxes are culled and drawn as geometry says, placed by a %s', async (way) => {
  const [sceneCount, width, height] = [700, 14, 9];
  const renderer = await testRenderer({ sceneCount, tileSize: [width, height], outputs: ['depth'] });
  const offsets = [0, 6];
  for (const offset of offsets) {
    const positions = Array.from(cube.positions, (value, i) => value + (i % 3 === 0 ? offset : 0));
    await renderer.addFile(glb(`${offset}`, [{ ...cube, positions }]));
  }

  const random = seeded(5);
  const scenes = Array.from({ length: sceneCount }, (_, scene) => {
    const projection = PROJECTIONS[(scene >> 2) % PROJECTIONS.length];
    const view = product(distortion(random, 0.3), placed([9 * random(), 9 * random(), 0], 2 ** (2 * random())));
    const size = 2 ** (1.5 * random() - 0.5);
    const toView = product(placed([5 * random(), 4 * random(), 5 * random() - 5], size), distortion(random, 0.4));
    const offset = offsets[scene % 2];
    const matrix = product(mat4.invert([], view), toView, placed([-offset, 0, 0]));
    renderer.updateCamera(scene, projection, view);
    const node = renderer.addMeshHierarchy(scene, `${offset}`, way === 'bake' ? { bake: matrix } : {});
    if (way === 'node') renderer.setTransformation(scene, node, matrix);
    return { toView, clip: product(projection, toView) };
  });
  const frame = await capture(renderer);

  const clearances = scenes.map(({ clip }) => clearance(clip));
  expect(Math.min(...clearances.map(Math.abs))).toBeGreaterThan(1e-4);
  const culled = clearances.filter((value) => value < 0).length;
  expect(culled).toBeGreaterThan(100);
  expect(renderer.stats()).toMatchObject({ culled, triangles: (sceneCount - culled) * 12 });

  let covered = 0;
  const wrong = [];
  for (const [scene, { toView, clip }] of scenes.entries()) {
    const unproject = mat4.invert([], clip);
    for (const [i, depth] of sceneOf(frame, 'depth', scene).entries()) {
      const [x, y] = [(i % width) + 0.5, Math.floor(i / width) + 0.5];
      // A rasteriser may move an edge by 1/16 of a pixel.
      const around = [0, 1, 2, 3].map((corner) => {
        const [u, v] = [x + (corner & 1 ? 0.1 : -0.1), y + (corner & 2 ? 0.1 : -0.1)];
        const point = entry(unproject, (2 * u) / width - 1, 1 - (2 * v) / height);
        return point ? -vec3.transformMat4([], point, toView)[2] : 0;
      });
      if (around.some(Boolean) !== around.every(Boolean)) continue;
      if (around[0]) covered++;
      if (depth < Math.min(...around) * 0.97 || depth > Math.max(...around) * 1.03) wrong.push({ scene, x, y, depth });
    }
  }
  expect(covered).toBeGreaterThan(3000);
  expect(wrong).toEqual([]);
});

test('meshes on an edge share calls along their row or column of tiles, and stay in their tile', async () => {
  const renderer = await testRenderer({ sceneCount: 400, tileSize: [8, 8], outputs: ['semanticId'] });
  await renderer.addFile(glb('ball', [sphere(10)]));
  // Each reaches far into a neighbour, and over the middle two pixels of one side.
  const places = [-1, 1].flatMap((side) => [
    placed([1.5 * side, 0, 0], [0.8, 0.3, 1]),
    placed([0, 1.5 * side, 0], [0.3, 0.8, 1]),
  ]);
  for (let scene = 0; scene < 400; scene++) {
    renderer.updateCamera(scene, ORTHO, IDENTITY);
    for (const bake of places) renderer.addMeshHierarchy(scene, 'ball', { bake, semanticId: scene + 1 });
  }
  const frame = await capture(renderer);
  const covered = [3, 4, 24, 31, 32, 39, 59, 60];
  for (let scene = 0; scene < 400; scene++) {
    const expected = Uint32Array.from({ length: 64 }, (_, i) => (covered.includes(i) ? scene + 1 : 0));
    expect(sceneOf(frame, 'semanticId', scene)).toEqual(expected);
  }
  // 20 columns and 20 rows.
  expect(renderer.stats().drawCalls).toBe(40);
});

test('cameras that share a projection can each change theirs, and a refused call changes none', async () => {
  const renderer = await testRenderer({ sceneCount: 3, tileSize: [16, 16], outputs: ['instanceId'] });
  await renderer.addFile(glb('quad', [quad]));
  // One array for all calls, as programs do.
  const projection = mat4.create();
  const zoom = (scene: number, halfWidth: number, view = IDENTITY) =>
    renderer.updateCamera(scene, mat4.ortho(projection, -halfWidth, halfWidth, -halfWidth, halfWidth, -1, 1), view);
  const sides = async () => {
    const frame = await capture(renderer);
    return [0, 1, 2].map((scene) => Math.sqrt(sceneOf(frame, 'instanceId', scene).filter(Boolean).length));
  };
  for (const scene of [0, 1, 2]) {
    renderer.addMeshHierarchy(scene, 'quad');
    zoom(scene, 2);
  }
  expect(await sides()).toEqual([8, 8, 8]);
  zoom(1, 4);
  expect(await sides()).toEqual([8, 4, 8]);
  zoom(1, 8);
  zoom(2, 8);
  expect(await sides()).toEqual([8, 2, 2]);
  zoom(1, 1);
  zoom(0, 4);
  expect(await sides()).toEqual([4, 16, 2]);
  expectError(() => zoom(0, 2, placed([Number.NaN, 0, 0])), 'invalid-argument', /view/);
  expectError(() => zoom(1, 0, placed([9, 0, 0])), 'invalid-argument', /projection/);
  expect(await sides()).toEqual([4, 16, 2]);
});

test('what is kept between frames follows looks and files', async () => {
  const renderer = await testRenderer({ tileSize: [8, 8], outputs: ['color', 'semanticId'] });
  const middle = async () => {
    const frame = await capture(renderer);
    return [...pixel(frame, 'color', 4, 4).slice(0, 3), ...pixel(frame, 'semanticId', 4, 4)];
  };
  const first = await renderer.addFile(glb('first', [sphere()]));
  await renderer.addFile(glb('quad', [quad]));
  await renderer.addTexture('blue', solidPng([0, 0, 255, 255]));
  renderer.updateCamera(0, ORTHO, IDENTITY);
  const node = renderer.addMeshHierarchy(0, 'quad', { bake: placed([0, 0, 0], 0.5) });
  expect(await middle()).toEqual([255, 255, 255, 0]);
  renderer.setAppearance(0, node, { semanticId: 2 ** 32 - 1 });
  expect(await middle()).toEqual([255, 255, 255, 2 ** 32 - 1]);
  renderer.setAppearance(0, node, { tint: [0, 1, 1, 1], semanticId: 1 });
  expect(await middle()).toEqual([0, 255, 255, 1]);
  renderer.setAppearance(0, node, { texture: 'blue' });
  expect(await middle()).toEqual([0, 0, 255, 1]);

  // The quad's place in the order changes, and the next file takes over what the first one had.
  renderer.removeFile(first);
  expect(await middle()).toEqual([0, 0, 255, 1]);
  await renderer.addFile(glb('last', [{ ...cube, color: [1, 0, 0, 1] }]));
  renderer.addMeshHierarchy(0, 'last', { bake: placed([0, 0, 2], 0.3), semanticId: 2 });
  expect(await middle()).toEqual([255, 0, 0, 2]);
});

test('renderers take turns with different files, while one of them grows', async () => {
  const renderers = [];
  for (const [id, geometry] of [quad, cube].entries()) {
    const renderer = await testRenderer({ tileSize: [8, 8], outputs: ['semanticId'] });
    const positions = Array.from(geometry.positions, (value, i) => value / 4 + (i % 3 === 0 ? id * 50 : 0));
    await renderer.addFile(glb('mesh', [{ ...geometry, positions }]));
    renderer.updateCamera(0, ORTHO, placed([-id * 50, 0, 0]));
    renderer.addMeshHierarchy(0, 'mesh', { semanticId: id + 1 });
    renderers.push(renderer);
  }
  for (const hidden of [0, 100, 30_000]) {
    const [growing] = renderers;
    for (let i = 0; i < hidden; i++)
      growing.setTransformation(0, growing.addMeshHierarchy(0, 'mesh'), placed([9, 0, 0]));
    const frames = await Promise.all(renderers.map(capture));
    expect(frames.map(({ semanticId }) => [...semanticId].filter(Boolean))).toEqual([
      Array(4).fill(1),
      Array(4).fill(2),
    ]);
  }
  expect(renderers.map((renderer) => renderer.stats().culled)).toEqual([30_100, 0]);
});
