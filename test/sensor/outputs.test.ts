import { mat4, vec3 } from 'gl-matrix';
import { describe, expect, test, vi } from 'vitest';
import { projectionFromIntrinsics } from '../../src/index.js';
import { glb, quad, solidPng, sphere, surface } from '../support/glb.js';
import {
  capture,
  expectError,
  expectNear,
  IDENTITY,
  ORTHO,
  onSwiftShader,
  pixel,
  placed,
  testRenderer,
} from '../support/gpu.js';

const ALL = ['color', 'depth', 'instanceId', 'semanticId', 'normal'] as const;

describe('depth', () => {
  const projections = {
    perspective: [mat4.perspective([], 1, 1, 0.01, 1000), mat4.perspectiveZO([], 1, 1, 0.01, 1000)],
    infinite: [mat4.perspective([], 1, 1, 0.01, Infinity), mat4.perspectiveZO([], 1, 1, 0.01, Infinity)],
    orthographic: [mat4.ortho([], -1, 1, -1, 1, 0.01, 1000), mat4.orthoZO([], -1, 1, -1, 1, 0.01, 1000)],
  };
  const cases = Object.entries(projections).flatMap(([name, pair]) =>
    ['negative-one-to-one', 'zero-to-one'].map((clipDepth, i) => ({
      name,
      clipDepth,
      projection: Float32Array.from(pair[i]),
    })),
  );

  test.each(cases)(
    'is planar and within 0.01% from 2 cm to 900 m: $name, $clipDepth',
    async ({ name, clipDepth, projection }) => {
      const distances = [0.009, 0.02, 0.3, 7, 150, 900, 1100];
      const renderer = await testRenderer({
        sceneCount: distances.length,
        tileSize: [9, 9],
        outputs: ['depth'],
        clipDepth,
      });
      await renderer.addFile(glb('quad', [quad]));
      for (const [scene, distance] of distances.entries()) {
        renderer.updateCamera(scene, projection, IDENTITY);
        // The wall behind is drawn last, so only a fine depth test keeps it hidden.
        for (const z of [distance, distance * 1.001 + (name === 'orthographic' ? 2e-4 : 0)]) {
          renderer.setTransformation(scene, renderer.addMeshHierarchy(scene, 'quad'), placed([0, 0, -z], z + 2));
        }
      }
      const frame = await capture(renderer);
      for (const [scene, distance] of distances.entries()) {
        const expected = distance < 0.01 || (distance > 1000 && name !== 'infinite') ? 0 : distance;
        for (const at of [0, 4]) expectNear(pixel(frame, 'depth', at, at, scene), [expected], expected * 1e-4);
      }
    },
  );

  test.each([
    { name: 'past the edges of the view', size: 950, near: 0 },
    { name: 'wholly in view', size: 4, near: 9 },
    { name: 'of many small triangles', size: 25, near: 0, cells: 50 },
  ])('of a floor $name is within 0.01% in every tile', async ({ size, near, cells = 1 }) => {
    const [sceneCount, side, height] = [200, 64, 1.5];
    const renderer = await testRenderer({ sceneCount, tileSize: [side, side], outputs: ['depth'] });
    await renderer.addFile(glb('quad', [surface(cells, cells, (u, v) => [u * 2 - 1, v * 2 - 1, 0])]));
    const floor = mat4.rotateX([], placed([0.1, -height, -near], size), -Math.PI / 2);
    for (let scene = 0; scene < sceneCount; scene++) {
      renderer.updateCamera(scene, mat4.perspective([], Math.PI / 2, 1, 0.01, 1000), IDENTITY);
      renderer.setTransformation(scene, renderer.addMeshHierarchy(scene, 'quad'), floor);
    }
    const { depth } = await capture(renderer);
    // Mesa places a pixel only to 1/4096 of its width in a large atlas, which shows just under the horizon.
    const slack = (await onSwiftShader()) ? 0 : 2 ** -12;
    let [worst, seen] = [0, 0];
    for (const [index, value] of depth.entries()) {
      if (value === 0) continue;
      const slope = ((Math.floor(index / side) % side) + 0.5) / (side / 2) - 1;
      worst = Math.max(worst, Math.abs(value / (height / slope) - 1) / Math.max(1e-4, slack / ((slope * side) / 2)));
      seen++;
    }
    expect(seen / sceneCount).toBeGreaterThan(100);
    expect(worst).toBeLessThan(1);
  });
});

test('no pixel on a silhouette flies away from its object', async () => {
  const renderer = await testRenderer({ sceneCount: 300, tileSize: [48, 48], outputs: ['depth'] });
  await renderer.addFile(glb('ball', [sphere(24)]));
  for (let scene = 0; scene < 300; scene++) {
    renderer.updateCamera(scene, mat4.perspective([], 1, 1, 0.1, 100), IDENTITY);
    const turned = mat4.rotate([], placed([Math.sin(scene), Math.cos(scene * 3), -5]), scene, [1, 2, 3]);
    renderer.addMeshHierarchy(scene, 'ball', { bake: turned });
  }
  const seen = (await capture(renderer)).depth.filter(Boolean).sort();
  expectNear([seen[0], seen.at(-1)], [4, 5.2], 0.2);
});

test.each([
  [1, 1],
  [37, 23],
  [64, 5],
  [100, 130],
])('all outputs are packed per scene, top row first, at %ix%i', async (width, height) => {
  const renderer = await testRenderer({ sceneCount: 70, tileSize: [width, height], outputs: ALL });
  await renderer.addFile(glb('quad', [{ ...quad, color: [1, 0, 0, 1] }]));
  for (let scene = 0; scene < 70; scene++) {
    renderer.updateCamera(scene, ORTHO, IDENTITY);
    renderer.addEmptyNode(scene);
    const node = renderer.addMeshHierarchy(scene, 'quad', { semanticId: 2 ** 32 - 1 - scene });
    // A little over the top-left quarter.
    renderer.setTransformation(scene, node, placed([-1, 1, -1 - scene / 10], 1.1));
  }
  const frame = await capture(renderer);
  expect(frame).toMatchObject({ sceneCount: 70, width, height });
  expect(ALL.map((output) => frame[output].length / (70 * width * height))).toEqual([4, 1, 1, 1, 3]);
  for (let scene = 0; scene < 70; scene++) {
    const at = (x: number, y: number) => ALL.flatMap((output) => pixel(frame, output, x, y, scene));
    expectNear(at(0, 0), [255, 0, 0, 255, 1 + scene / 10, 2, 2 ** 32 - 1 - scene, 0, 0, 1], 1e-4);
    if (width === 1) continue;
    for (const nothing of [at(width - 1, 0), at(0, height - 1)])
      expect(nothing).toEqual([0, 0, 0, 255, 0, 0, 0, 0, 0, 0]);
  }
});

test.each([
  { name: 'given', normals: quad.normals, scale: [1, 1, 1] },
  { name: 'missing', normals: undefined, scale: [1, 1, 1] },
  { name: 'of no length', normals: Array(12).fill(0), scale: [1, 1, 1] },
  { name: 'given, scaled unevenly', normals: quad.normals, scale: [3, 1, 0.5] },
  { name: 'given, mirrored', normals: quad.normals, scale: [-2, 1, 1] },
  { name: 'missing, mirrored', normals: undefined, scale: [-2, 1, 1] },
])('normals are in camera space: $name', async ({ normals, scale }) => {
  const renderer = await testRenderer({ sceneCount: 2, tileSize: [16, 16], outputs: ['normal'] });
  const tilt = mat4.rotateY([], IDENTITY, 0.6);
  const view = mat4.rotateX([], placed([0, 0, -3]), 0.4);
  const transformation = mat4.multiply([], placed([0, 0, 0], scale), tilt);
  await renderer.addFile(glb('free', [{ ...quad, normals }]));
  await renderer.addFile(glb('baked', [{ ...quad, normals, node: { matrix: transformation } }]));
  renderer.setTransformation(0, renderer.addMeshHierarchy(0, 'free'), transformation);
  renderer.addMeshHierarchy(1, 'baked');
  for (const scene of [0, 1]) renderer.updateCamera(scene, mat4.perspective([], 1, 1, 0.1, 10), view);

  const world = vec3.normalize([], [Math.sin(0.6) / scale[0], 0, Math.cos(0.6) / scale[2]]);
  const frame = await capture(renderer);
  for (const scene of [0, 1])
    expectNear(pixel(frame, 'normal', 8, 8, scene), vec3.rotateX([], world, [0, 0, 0], 0.4), 2e-4);
});

test('the back of a double-sided surface faces the camera, and that of a one-sided one is not drawn', async () => {
  const renderer = await testRenderer({ sceneCount: 2, tileSize: [4, 4], outputs: ['normal'] });
  for (const [scene, doubleSided] of [true, false].entries()) {
    await renderer.addFile(glb(`${scene}`, [{ ...quad, material: { doubleSided }, node: { rotation: [0, 1, 0, 0] } }]));
    renderer.addMeshHierarchy(scene, `${scene}`);
    renderer.updateCamera(scene, ORTHO, IDENTITY);
  }
  const frame = await capture(renderer);
  expectNear(pixel(frame, 'normal', 1, 1, 0), [0, 0, 1], 1e-4);
  expect(pixel(frame, 'normal', 1, 1, 1)).toEqual([0, 0, 0]);
});

test('sensors share scenes, each with its own camera, size and outputs', async () => {
  const renderer = await testRenderer({ tileSize: [8, 8] });
  const before = renderer.stats().gpuBytes;
  const createTexture = vi.spyOn(renderer.device, 'createTexture');
  const sensor = renderer.addSensor({ tileSize: [32, 16], outputs: ['depth'] });
  // A depth buffer and its target, and no colour.
  expect(createTexture.mock.calls.map(([{ format, size }]) => [format, size])).toEqual([
    ['depth32float', [32, 16]],
    ['r32uint', [32, 16]],
  ]);
  createTexture.mockRestore();
  expect(renderer.stats().gpuBytes - before).toBe(32 * 16 * 8);
  await renderer.addFile(glb('quad', [{ ...quad, texture: solidPng([0, 255, 0, 255]) }]));
  renderer.addMeshHierarchy(0, 'quad');
  renderer.updateCamera(0, ORTHO, placed([0, 0, -1]));
  sensor.updateCamera(0, ORTHO, placed([0, 0, -5]));

  const [own, other] = await Promise.all([capture(renderer), capture(sensor)]);
  expect(pixel(own, 'color', 4, 4)).toEqual([0, 255, 0, 255]);
  expect(Object.keys(other)).toEqual(['sceneCount', 'width', 'height', 'depth']);
  expectNear(pixel(other, 'depth', 31, 15), [5], 1e-5);
  sensor.destroy();
  expectError(() => sensor.draw(), 'destroyed');
  expect((await capture(renderer)).color).toEqual(own.color);
});

test.each(['negative-one-to-one', 'zero-to-one'])(
  'intrinsics put a point on the pixel that OpenCV would: %s',
  async (clipDepth) => {
    const camera = { fx: 90, fy: 40, cx: 20.25, cy: 33.5, width: 80, height: 48, near: 0.5, far: 6, clipDepth };
    const renderer = await testRenderer({ tileSize: [80, 48], outputs: ['instanceId'], clipDepth });
    await renderer.addFile(glb('quad', [quad]));
    renderer.updateCamera(0, projectionFromIntrinsics(camera), IDENTITY);
    const points = [
      [0, 0, 0.51],
      [79, 47, 5.9],
      [61, 7, 3],
      [10, 10, 0.49],
      [12, 12, 6.1],
    ];
    for (const [u, v, z] of points) {
      const position = [((u - camera.cx) / camera.fx) * z, (-(v - camera.cy) / camera.fy) * z, -z];
      // A fifth of a pixel across, so it shows only if it is on the pixel's very centre.
      renderer.setTransformation(
        0,
        renderer.addMeshHierarchy(0, 'quad'),
        placed(position, [(0.1 * z) / 90, (0.1 * z) / 40, 1]),
      );
    }
    const frame = await capture(renderer);
    expect(points.flatMap(([u, v]) => pixel(frame, 'instanceId', u, v))).toEqual([1, 2, 3, 0, 0]);
    expect(frame.instanceId.filter(Boolean)).toHaveLength(3);
  },
);

test.each([
  { name: 'flips y', projection: mat4.ortho([], -1, 1, 1, -1, -10, 10), row: 3 },
  { name: 'is reversed already', projection: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, -1, 0, 0, 0.1, 0], row: 0 },
])('a projection that $name shows the nearest front face', async ({ projection, row }) => {
  const renderer = await testRenderer({ tileSize: [4, 4], outputs: ['instanceId'], clipDepth: 'zero-to-one' });
  await renderer.addFile(glb('quad', [quad]));
  renderer.updateCamera(0, projection, IDENTITY);
  for (const z of [-1, -1.1]) renderer.setTransformation(0, renderer.addMeshHierarchy(0, 'quad'), placed([0, 1, z]));
  const frame = await capture(renderer);
  expect([row, 3 - row].flatMap((y) => pixel(frame, 'instanceId', 1, y))).toEqual([1, 0]);
});

test('four samples smooth colour, and leave depth, ids and normals as they are', async () => {
  const options = { sceneCount: 3, tileSize: [32, 32], outputs: ALL };
  const renderer = await testRenderer({ ...options, colorSpace: 'passthrough' });
  const smooth = renderer.addSensor({ ...options, samples: 4 });
  await renderer.addFile(glb('ball', [sphere(64)]));
  for (let scene = 0; scene < 3; scene++) {
    renderer.setTransformation(
      scene,
      renderer.addMeshHierarchy(scene, 'ball', { semanticId: 900 }),
      placed([0, 0, -2], 0.8),
    );
    for (const sensor of [renderer, smooth]) sensor.updateCamera(scene, ORTHO, IDENTITY);
  }
  const [plain, smoothed] = await Promise.all([capture(renderer), capture(smooth)]);
  for (const output of ALL.slice(1)) expect(smoothed[output]).toEqual(plain[output]);
  const reds = smoothed.color.filter((_, i) => i % 4 === 0);
  expectNear(
    [...new Set(reds)].sort((a, b) => a - b),
    [0, 64, 128, 191, 255],
    1,
  );
  expectNear([reds.reduce((sum, red) => sum + red / 255, 0) / 3], [Math.PI * (0.8 * 16) ** 2], 4);

  renderer.clear(1);
  smooth.draw({ scenes: [1] });
  const partial = await smooth.read();
  expect([0, 1, 2].map((scene) => pixel(partial, 'color', 16, 16, scene)[0])).toEqual([255, 0, 255]);
  expect([0, 1, 2].flatMap((scene) => pixel(partial, 'semanticId', 16, 16, scene))).toEqual([900, 0, 900]);
});

test.each([
  ['srgb', 1],
  ['srgb', 4],
  ['passthrough', 1],
])('every background comes out as round(255 * value): %s, %i samples', async (colorSpace, samples) => {
  const renderer = await testRenderer({
    sceneCount: 257,
    tileSize: [2, 2],
    colorSpace,
    samples,
    clearColor: [0.1, 0.5, 0.9, 0.25],
  });
  const bytes = (scene: number) => [scene, 255 - scene, (scene * 7) % 256, scene];
  for (let scene = 0; scene < 256; scene++)
    renderer.setEnvironment(scene, { clearColor: bytes(scene).map((byte) => byte / 255) });
  const frame = await capture(renderer);
  for (let scene = 0; scene < 256; scene++) expect(pixel(frame, 'color', 1, 1, scene)).toEqual(bytes(scene));
  expect(pixel(frame, 'color', 1, 1, 256)).toEqual([26, 128, 230, 64]);
});
