import { mat4, vec3, vec4 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { cube, glb, quad, solidPng, sphere } from '../support/glb.js';
import {
  capture,
  expectError,
  expectNear,
  IDENTITY,
  ORTHO,
  pixel,
  placed,
  sceneOf,
  testRenderer,
} from '../support/gpu.js';
import { seeded } from '../support/random.js';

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

test('a mesh on an edge has the very same pixels in every tile, and none in a neighbour', async () => {
  const renderer = await testRenderer({ sceneCount: 64, tileSize: [64, 64], outputs: ['semanticId'] });
  await renderer.addFile(glb('quad', [quad]));
  const view = product(placed([0, 0, -3]), mat4.fromZRotation([], 0.1), mat4.fromYRotation([], 0.07));
  for (let scene = 0; scene < 64; scene++) {
    renderer.updateCamera(scene, mat4.perspective([], 1, 1, 0.1, 100), view);
    renderer.addMeshHierarchy(scene, 'quad', { bake: placed([0, 0, 0], [4, 0.3, 1]), semanticId: scene + 1 });
  }
  const frame = await capture(renderer);
  const first = sceneOf(frame, 'semanticId', 0);
  // The beam is 0.6 m high at 3 m, and runs across the whole picture.
  expect(first.filter(Boolean).length / (64 * (0.2 / Math.tan(0.5)) * 32)).toBeCloseTo(1, 1);
  for (let scene = 1; scene < 64; scene++) {
    expect(sceneOf(frame, 'semanticId', scene)).toEqual(first.map((id) => id * (scene + 1)));
  }
});

test.each([
  ['a map', (x: number) => mat4.ortho([], x - 0.83, x + 0.9, x - 0.9, x + 0.77, -50, 50), true],
  ['a map from high above', (x: number) => mat4.ortho([], -1, 1, -1, 1, x + 1, x + 5), false],
  ['a view that is part of it', (x: number) => product(PROJECTIONS[0], placed([-x - 0.1, -x, 0])), true],
])('a projection may itself reach millions of metres: %s', async (_, projectionAt, isSideways) => {
  const renderer = await testRenderer({ sceneCount: 2, tileSize: [64, 64], outputs: ['instanceId', 'depth'] });
  await renderer.addFile(glb('ball', [sphere()]));
  for (const [scene, x] of [0, 4e6].entries()) {
    renderer.updateCamera(scene, projectionAt(x), IDENTITY);
    for (const step of [0, 0.13]) {
      const position = isSideways ? [x + step, x, -3 + step] : [step, 0, -x - 3 + step];
      renderer.addMeshHierarchy(scene, 'ball', { bake: placed(position, 0.6) });
    }
  }
  const frame = await capture(renderer);
  const [near, far] = [0, 1].map((scene) => sceneOf(frame, 'instanceId', scene));
  expect(near.filter(Boolean).length).toBeGreaterThan(100);
  expect(far.filter((id, i) => id !== near[i]).length).toBeLessThanOrEqual(2);
  // A float holds a depth of 4,000 km to a quarter of a metre.
  const [nearDepth, farDepth] = [0, 1].map((scene) =>
    sceneOf(frame, 'depth', scene).filter((_, i) => near[i] && far[i] === near[i]),
  );
  expectNear(
    farDepth,
    Array.from(nearDepth, (depth) => depth + (isSideways ? 0 : 4e6)),
    isSideways ? 1e-3 : 0.5,
  );
});

test('a distant near plane changes no shading, shadow or depth', async () => {
  const options = { sceneCount: 2, tileSize: [48, 48], outputs: ['color', 'depth'], shading: 'pbr' };
  const renderer = await testRenderer(options);
  const glossy = { pbrMetallicRoughness: { metallicFactor: 0, roughnessFactor: 0.3 } };
  await renderer.addFile(glb('ball', [{ ...sphere(), material: glossy }]));
  await renderer.addFile(glb('wall', [{ ...quad, material: glossy }]));
  for (const [scene, near] of [1, 200].entries()) {
    renderer.updateCamera(scene, mat4.perspective([], 1, 1, near, 1000), IDENTITY);
    renderer.addMeshHierarchy(scene, 'ball', { bake: placed([-30, 20, -300], 50) });
    renderer.addMeshHierarchy(scene, 'wall', { bake: placed([0, 0, -400], 180) });
    renderer.addLight(scene, { type: 'directional', direction: [1, -1, -2], color: [0.5, 0.5, 0.5], shadow: true });
    renderer.addLight(scene, { type: 'point', position: [90, 0, -250], color: [5000, 0, 0] });
  }
  const frame = await capture(renderer);
  expect(new Set(sceneOf(frame, 'color', 0)).size).toBeGreaterThan(100);
  expectNear(sceneOf(frame, 'color', 1), sceneOf(frame, 'color', 0), 2);
  expectNear(sceneOf(frame, 'depth', 1), sceneOf(frame, 'depth', 0), 0.01);
});

test('a mesh that is scaled flat keeps the side that it shows', async () => {
  const renderer = await testRenderer({ sceneCount: 64, tileSize: [8, 8], outputs: ['instanceId'] });
  await renderer.addFile(glb('quad', [quad]));
  const random = seeded(3);
  const tilt = () => mat4.fromRotation([], 0.6, [random(), random(), random()]);
  for (let scene = 0; scene < 64; scene++) {
    renderer.updateCamera(scene, ORTHO, tilt());
    renderer.addMeshHierarchy(scene, 'quad', { bake: product(placed([0, 0, 0], [1, 1, 1e-9]), tilt()) });
  }
  const frame = await capture(renderer);
  for (let scene = 0; scene < 64; scene++) expect(pixel(frame, 'instanceId', 4, 4, scene)).toEqual([1]);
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
