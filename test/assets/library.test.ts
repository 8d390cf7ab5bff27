import { describe, expect, test, vi } from 'vitest';
import { cube, glb, png, quad, solidPng, sphere, surface } from '../support/glb.js';
import {
  capture,
  expectError,
  expectNear,
  IDENTITY,
  ORTHO,
  pixel,
  placed,
  plainDevice,
  testDevice,
  testRenderer,
  toSrgb,
} from '../support/gpu.js';

const gray = (name: string, value: number, geometry = quad) =>
  glb(name, [{ ...geometry, texture: solidPng([value, value, value, 255], 4) }]);

async function oneEach(sceneCount: number, options = {}) {
  const renderer = await testRenderer({ sceneCount, tileSize: [4, 4], ...options });
  for (let scene = 0; scene < sceneCount; scene++) renderer.updateCamera(scene, ORTHO, IDENTITY);
  const grays = async () => {
    const frame = await capture(renderer);
    return Array.from({ length: sceneCount }, (_, scene) => pixel(frame, 'color', 2, 2, scene)[0]);
  };
  return { renderer, grays };
}

/** A real device that states lower limits than it has, so that small data reaches them. */
async function deviceWithLimits(limits: object) {
  const device = await plainDevice();
  const names = ['maxTextureDimension2D', 'maxTextureArrayLayers', 'maxBufferSize', 'maxStorageBufferBindingSize'];
  const value = { ...Object.fromEntries(names.map((name) => [name, device.limits[name]])), ...limits };
  return Object.defineProperty(device, 'limits', { value });
}

test('files added between draws join one batch, as buffers and texture arrays grow', async () => {
  const { renderer, grays } = await oneEach(60);
  for (let scene = 0; scene < 60; scene++) {
    await renderer.addFile(gray(`${scene}`, scene * 4, sphere()));
    renderer.addMeshHierarchy(scene, `${scene}`);
    renderer.draw();
  }
  expect(await grays()).toEqual(Array.from({ length: 60 }, (_, scene) => scene * 4));
  for (let scene = 1; scene < 60; scene++) renderer.addMeshHierarchy(0, `${scene}`);
  expect(renderer.sceneStats(0)).toEqual({ nodeCount: 60, drawCount: 60, drawBatchCount: 1 });
});

test("vertices, indices, layers and instances spill past the device's limits", async () => {
  const device = await deviceWithLimits({ maxTextureArrayLayers: 4, maxStorageBufferBindingSize: 2 ** 16 });
  const { renderer, grays } = await oneEach(20, { device });
  await renderer.addFile(glb('filler', [cube]));
  for (let scene = 0; scene < 20; scene++) {
    await renderer.addFile(gray(`${scene}`, scene * 10 + 5, sphere()));
    renderer.setTransformation(scene, renderer.addMeshHierarchy(scene, `${scene}`), placed([0, 0, 0], 0.9));
    for (let i = 0; i < 70; i++)
      renderer.addMeshHierarchy(scene, 'filler', {
        bake: placed([-0.75, 0.75, i / 10], 0.1),
        tint: [(scene + i) / 255, 0, 0, 1],
      });
  }
  expect(await grays()).toEqual(Array.from({ length: 20 }, (_, scene) => scene * 10 + 5));
  const frame = await renderer.read();
  for (let scene = 0; scene < 20; scene++)
    expectNear([pixel(frame, 'color', 0, 0, scene)[0]], [toSrgb((scene + 69) / 255)], 1);
});

test('a name in use rejects the whole file, even from calls that overlap', async () => {
  const { renderer } = await oneEach(1);
  const results = await Promise.allSettled([renderer.addFile(gray('a', 1)), renderer.addFile(gray('a', 2))]);
  expect(results.map((result) => result.reason?.code).sort()).toEqual(['name-in-use', undefined]);

  const before = renderer.stats().gpuBytes;
  const two = glb('b', [quad], (json) => json.scenes[0].nodes.push(json.nodes.push({ name: 'a', mesh: 0 }) - 1));
  await expect(renderer.addFile(two)).rejects.toThrow(/"a" exists/);
  expect([renderer.hasMeshHierarchy('b'), renderer.stats().gpuBytes]).toEqual([false, before]);
  expect(await renderer.addFile(two, { prefix: 'x/' })).toEqual({ names: ['x/b', 'x/a'] });
});

test('a file that fails during its upload leaves nothing behind', async () => {
  const { renderer } = await oneEach(1);
  const before = renderer.stats().gpuBytes;
  const huge = glb('huge', [{ ...quad, texture: solidPng([1, 1, 1, 1]), node: { scale: [1e30, 1, 1] } }], (json) => {
    json.nodes[0].scale = [1e30, 1, 1];
  });
  await expect(renderer.addFile(huge)).rejects.toMatchObject({ name: 'ManyviewError' });

  const controller = new AbortController();
  const { queue } = await testDevice();
  vi.spyOn(queue, 'writeBuffer').mockImplementationOnce(() => controller.abort());
  await expect(renderer.addFile(gray('a', 1), { signal: controller.signal })).rejects.toMatchObject({
    name: 'AbortError',
  });

  const create = renderer.device.createTexture.bind(renderer.device);
  vi.spyOn(renderer.device, 'createTexture').mockImplementationOnce((descriptor) =>
    create({ ...descriptor, size: [8192, 8192, 2048] }),
  );
  await expect(renderer.addFile(gray('a', 1))).rejects.toMatchObject({ code: 'out-of-memory' });
  vi.restoreAllMocks();

  expect([renderer.hasMeshHierarchy('a'), renderer.stats().gpuBytes]).toEqual([false, before]);
  await renderer.addFile(gray('a', 77));
  renderer.addMeshHierarchy(0, 'a');
  expect(pixel(await capture(renderer), 'color', 2, 2)[0]).toBe(77);
});

test('replace gives live instances the new look, and frees the old one', async () => {
  const { renderer, grays } = await oneEach(1);
  const first = await renderer.addFile(gray('a', 10));
  renderer.addMeshHierarchy(0, 'a');
  const sizes = [];
  for (const value of [20, 30, 40, 50]) {
    await renderer.addFile(gray('a', value), { replace: true });
    expect(await grays()).toEqual([value]);
    sizes.push(renderer.stats().gpuBytes);
  }
  expect(new Set(sizes).size).toBe(1);
  renderer.removeFile(first);
  expect(await grays()).toEqual([50]);
});

test('a file cannot be removed while in use, and memory stays flat over many episodes', async () => {
  const { renderer, grays } = await oneEach(2);
  await renderer.addFile(gray('stage', 200));
  renderer.addMeshHierarchy(1, 'stage');
  const sizes = [];
  for (let episode = 0; episode < 300; episode++) {
    const file = await renderer.addFile(gray('prop', episode % 256, sphere(8 + (episode % 5) * 8)));
    const node = renderer.addMeshHierarchy(0, 'prop', { parent: renderer.addEmptyNode(0) });
    expect(await grays()).toEqual([episode % 256, 200]);
    expectError(() => renderer.removeFile(file), 'file-in-use', /"prop" has 1 live/);
    if (episode % 2) renderer.clear(0);
    else renderer.removeNode(0, node - 1);
    renderer.removeFile(file);
    sizes.push(renderer.stats().gpuBytes);
  }
  expect(new Set(sizes.slice(10)).size).toBe(1);
  expect(renderer.hasMeshHierarchy('prop')).toBe(false);
});

test('parts merge into one mesh, textured or not, while a large repeated one is stored once', async () => {
  const { renderer } = await oneEach(1, { colorSpace: 'passthrough' });
  const part = (x: number, look: object) => ({
    ...quad,
    ...look,
    node: { translation: [x, 0, 0], scale: [0.25, 1, 1] },
  });
  const parts = [
    part(-0.75, { color: [0.2, 0, 0, 1] }),
    part(-0.25, { texture: solidPng([9, 0, 0, 255]) }),
    part(0.25, { texture: solidPng([99, 0, 0, 255]) }),
  ];
  await renderer.addFile(glb('merged', parts));
  expect(renderer.meshHierarchyStats('merged')).toEqual({ triangles: 6, textures: 2, drawCount: 1, drawBatchCount: 1 });
  expect(renderer.meshHierarchyBounds('merged')).toEqual({ min: [-1, -1, 0], max: [0.5, 1, 0] });
  renderer.addMeshHierarchy(0, 'merged');
  const frame = await capture(renderer);
  expect([0, 1, 2, 3].map((x) => pixel(frame, 'color', x, 0)[0])).toEqual([51, 9, 99, 0]);

  const before = renderer.stats().gpuBytes;
  const forest = glb('forest', [sphere(64)], (json) => {
    for (let x = 1; x < 500; x++)
      json.nodes[0].children.push(json.nodes.push({ mesh: 0, translation: [x * 3, 0, 0] }) - 1);
  });
  await renderer.addFile(forest);
  expect(renderer.stats().gpuBytes - before).toBeLessThan(2 ** 20);
  expect(renderer.meshHierarchyBounds('forest').max).toEqual([1498, 1, 1]);
});

test('a file of thousands of tiny templates stays small, and its last draws as its first does', async () => {
  const { renderer, grays } = await oneEach(2);
  const before = renderer.stats().gpuBytes;
  const crowd = glb('0', [{ ...cube, texture: solidPng([60, 60, 60, 255]) }], (json) => {
    for (let i = 1; i < 5000; i++) {
      json.scenes[0].nodes.push(json.nodes.push({ name: `${i}`, mesh: json.meshes.push(json.meshes[0]) - 1 }) - 1);
    }
  });
  await renderer.addFile(crowd);
  // With indices repeated for each, it would be 26 MiB.
  expect(renderer.stats().gpuBytes - before).toBeLessThan(10 * 2 ** 20);
  for (const [scene, name] of ['0', '4999'].entries()) renderer.addMeshHierarchy(scene, name);
  expect(await grays()).toEqual([60, 60]);
});

test('a mesh of several chunks has no cracks', async () => {
  const renderer = await testRenderer({ tileSize: [200, 200], outputs: ['instanceId'] });
  await renderer.addFile(glb('sheet', [surface(300, 300, (u, v) => [u * 2 - 1, v * 2 - 1, Math.sin(u * 9) * v])]));
  expect(renderer.meshHierarchyStats('sheet')).toMatchObject({ triangles: 180_000, drawBatchCount: 1 });
  expect(renderer.meshHierarchyStats('sheet').drawCount).toBeGreaterThan(2);
  renderer.addMeshHierarchy(0, 'sheet');
  renderer.updateCamera(0, ORTHO, IDENTITY);
  expect(new Set((await capture(renderer)).instanceId)).toEqual(new Set([1]));
});

describe('mip levels', () => {
  test.each([
    { colorSpace: 'srgb', side: 64, generateMipmaps: true, expected: [toSrgb(0.5)] },
    { colorSpace: 'passthrough', side: 64, generateMipmaps: true, expected: [127.5] },
    { colorSpace: 'passthrough', side: 74, generateMipmaps: true, expected: [127.5] },
    { colorSpace: 'srgb', side: 64, generateMipmaps: false, expected: [0, 255] },
  ])(
    'of a checkerboard of $side, with $colorSpace and generateMipmaps $generateMipmaps',
    async ({ colorSpace, side, generateMipmaps, expected }) => {
      const { renderer, grays } = await oneEach(1, { colorSpace });
      const shade = (i: number) => ((i + Math.floor(i / side)) & 1) * 255;
      const texels = Array.from({ length: side * side }, (_, i) => [
        shade(i),
        77,
        i < (side * side) / 2 ? 200 : 3,
        255,
      ]);
      // So that the board is not in the array's first layer.
      await renderer.addFile(glb('first', [{ ...quad, texture: solidPng([1, 1, 1, 255], side) }]), { generateMipmaps });
      await renderer.addFile(glb('board', [{ ...quad, texture: png(side, side, texels.flat()) }]), { generateMipmaps });
      renderer.addMeshHierarchy(0, 'board');
      const [value] = await grays();
      expect(Math.min(...expected.map((each) => Math.abs(each - value)))).toBeLessThanOrEqual(1.5);
      const frame = await renderer.read();
      expectNear(
        [0, 3].flatMap((y) => pixel(frame, 'color', 0, y).slice(1)),
        [77, 200, 255, 77, 3, 255],
        1,
      );
    },
  );
});

test('textures: false uploads no image, and still takes texture names', async () => {
  const { renderer, grays } = await oneEach(1, { textures: false });
  await renderer.addFile(gray('a', 10));
  await renderer.addTexture('b', solidPng([20, 20, 20, 255]));
  renderer.addMeshHierarchy(0, 'a', { texture: 'b' });
  expect([await grays(), renderer.meshHierarchyStats('a').textures]).toEqual([[255], 0]);
});
