import { mat4 } from 'gl-matrix';
import { expect, onTestFinished, test, vi } from 'vitest';
import { cube, glb, quad, sphere, surface } from '../support/glb.js';
import { capture, expectNear, IDENTITY, ORTHO, pixel, placed, testRenderer } from '../support/gpu.js';

test('objects inside their views share calls across scenes, and each keeps its own identity', async () => {
  const renderer = await testRenderer({ sceneCount: 333, tileSize: [8, 8], outputs: ['semanticId'] });
  await renderer.addFile(glb('cube', [cube]));
  await renderer.addFile(glb('quad', [quad]));
  await renderer.addFile(glb('ball', [sphere()]));
  const names = ['cube', 'quad', 'ball'];
  for (let scene = 0; scene < 333; scene++) {
    renderer.updateCamera(scene, ORTHO, IDENTITY);
    for (const [i, name] of names.entries()) {
      renderer.addMeshHierarchy(scene, name, {
        bake: placed([i / 2 - 0.625, 0.125, 0], 0.1),
        semanticId: scene * 3 + i,
      });
    }
  }
  const frame = await capture(renderer);
  const ids = Array.from(
    { length: 999 },
    (_, id) => pixel(frame, 'semanticId', 1 + (id % 3) * 2, 3, Math.floor(id / 3))[0],
  );
  expect(ids).toEqual([...ids.keys()]);
  // Up to three for each tiny mesh, and one for the ball.
  expect(renderer.stats().drawCalls).toBeLessThanOrEqual(7);
});

test('what is out of view is culled, on every side', async () => {
  const renderer = await testRenderer({ tileSize: [16, 16], outputs: ['instanceId'] });
  await renderer.addFile(glb('cube', [cube]));
  renderer.updateCamera(0, mat4.perspective([], Math.PI / 2, 1, 1, 20), IDENTITY);
  const outside = [
    [12.1, 0, -10],
    [-12.1, 0, -10],
    [0, 12.1, -10],
    [0, -12.1, -10],
    [0, 0, 0.1],
    [0, 0, -21.1],
  ];
  const barelyInside = [
    [10.5, 0, -10],
    [0, -10.5, -10],
    [0, 0, -20.9],
  ];
  for (const position of [...outside, ...barelyInside])
    renderer.addMeshHierarchy(0, 'cube', { bake: placed(position, position[2] < -20 ? [2, 2, 1] : 1) });
  expect(new Set((await capture(renderer)).instanceId)).toEqual(new Set([0, 7, 8, 9]));
  expect(renderer.stats()).toMatchObject({ culled: 6, triangles: 36 });
});

test('a huge mesh, in one part or merged from many, costs about what is in view', async () => {
  const renderer = await testRenderer({ tileSize: [32, 32], outputs: ['instanceId'], traceAbove: Infinity });
  const patch = (side: number, x: number, y: number) =>
    surface(side, side, (u, v) => [x + (u * side) / 10, y + (v * side) / 10, 0]);
  await renderer.addFile(glb('one', [patch(200, -10, -10)]));
  await renderer.addFile(
    glb(
      'many',
      Array.from({ length: 100 }, (_, i) => patch(20, ((i * 7) % 10) * 2 - 10, Math.floor(i / 10) * 2 - 10)),
    ),
  );
  for (const name of ['one', 'many']) {
    for (const [x, y] of [
      [0, 0],
      [3.3, -7.1],
      [-8.9, 8.9],
    ]) {
      renderer.clear(0);
      renderer.addMeshHierarchy(0, name);
      renderer.updateCamera(0, ORTHO, placed([x, y, 0]));
      expect(new Set((await capture(renderer)).instanceId)).toEqual(new Set([1]));
      // Of 80,000, with 800 in view.
      expect(renderer.stats().triangles).toBeLessThan(5000);
    }
  }
});

test("a tiny mesh's copies span a dense range of indices, since Mali allocates for the whole range", async () => {
  const renderer = await testRenderer({ tileSize: [8, 8] });
  const { queue } = renderer.device;
  const write = queue.writeBuffer.bind(queue);
  const uploads: Uint32Array[] = [];
  const spy = vi.spyOn(queue, 'writeBuffer').mockImplementation((buffer, offset, data, start = 0, size) => {
    // The cube's 36 indices are stored once for each of 32 copies. Its hierarchy goes into the same buffer.
    if (buffer.usage & GPUBufferUsage.INDEX && size * (data.BYTES_PER_ELEMENT ?? 1) === 36 * 32 * 4) {
      uploads.push(new Uint32Array(data.buffer ?? data, 0, 36 * 32).slice());
    }
    write(buffer, offset, data, start, size);
  });
  onTestFinished(() => spy.mockRestore());
  await renderer.addFile(glb('cube', [cube]));
  expect(uploads.length).toBe(1);
  expect(new Set(uploads[0]).size).toBeGreaterThanOrEqual(8 * 32);
  expect(Math.max(...uploads[0]) - Math.min(...uploads[0])).toBeLessThan(2 * uploads[0].length);
});

test.each([
  { outputs: ['color', 'depth', 'instanceId'], samples: 1 },
  { outputs: ['color', 'instanceId'], samples: 4 },
  { outputs: ['color', 'instanceId'], shading: 'lambert', ambient: 1, ambientOcclusion: { radius: 0.1 } },
])('tiny meshes on an edge share calls across scenes, and stay in their tiles: %j', async (options) => {
  const [sceneCount, side] = [81, 16];
  const renderer = await testRenderer({ sceneCount, tileSize: [side, side], traceAbove: Infinity, ...options });
  await renderer.addFile(glb('quad', [quad]));
  // Half of each square, or three quarters, lies outside. About one scene in nine is empty, and must stay so.
  const centerOf = (scene: number) => [((scene + (scene >> 4)) % 3) - 1, (Math.floor(scene / 3) % 3) - 1];
  for (let scene = 0; scene < sceneCount; scene++) {
    const [x, y] = centerOf(scene);
    renderer.updateCamera(scene, ORTHO, IDENTITY);
    if (x || y) renderer.addMeshHierarchy(scene, 'quad', { bake: placed([x, y, -2], 0.5) });
  }
  const frame = await capture(renderer);

  const covered = Array.from({ length: sceneCount * side * side }, (_, i) => {
    const [x, y] = centerOf(Math.floor(i / side ** 2));
    const [u, v] = [i % side, Math.floor(i / side) % side].map((place) => ((place + 0.5) / side) * 2 - 1);
    return Number(Boolean(x || y) && Math.abs(u - x) < 0.5 && Math.abs(-v - y) < 0.5);
  });
  expect(Array.from(frame.instanceId)).toEqual(covered);
  expect(covered.map((_, i) => Number(frame.color[i * 4] > 200))).toEqual(covered);
  if (frame.depth)
    expectNear(
      frame.depth.filter((_, i) => covered[i]),
      covered.filter(Boolean).fill(2),
      1e-4,
    );
  // Two calls in each pass, for 71 squares.
  expect(renderer.stats().drawCalls).toBeLessThanOrEqual(4);
});

test('a mesh that reaches far past its edge keeps its scissor', async () => {
  const renderer = await testRenderer({ sceneCount: 40, tileSize: [16, 16], traceAbove: Infinity });
  await renderer.addFile(glb('quad', [quad]));
  for (let scene = 0; scene < 40; scene++) {
    renderer.updateCamera(scene, ORTHO, IDENTITY);
    renderer.addMeshHierarchy(scene, 'quad', { bake: placed([0, 0, 0], 5) });
  }
  await capture(renderer);
  expect(renderer.stats().drawCalls).toBe(40);
});
