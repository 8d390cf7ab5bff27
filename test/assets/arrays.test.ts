import { expect, test } from 'vitest';
import { glb, quad } from '../support/glb.js';
import { capture, expectError, expectNear, IDENTITY, ORTHO, pixel, testRenderer, toSrgb } from '../support/gpu.js';
import { pixelsOf, SQUARE, solid } from '../support/meshes.js';

async function stage() {
  const renderer = await testRenderer({ tileSize: [2, 2] });
  renderer.updateCamera(0, ORTHO, IDENTITY);
  return renderer;
}

test('a mesh and a texture are drawn from arrays as they were at the call', async () => {
  const renderer = await stage();
  const mesh = structuredClone(SQUARE);
  const pixels = pixelsOf(2, 2, (x, y) => [200 * x, 100 * y, 50, 255]);
  const expected = [...pixels.data];
  const adding = [renderer.addMesh('square', mesh), renderer.addTexture('grid', pixels)];
  for (const array of [...Object.values(mesh), pixels.data]) array.fill(0);
  expect((await Promise.all(adding))[0]).toEqual({ names: ['square'] });
  renderer.addMeshHierarchy(0, 'square', { texture: 'grid' });
  expectNear((await capture(renderer)).color, expected, 1);
});

test('live instances take a replaced texture, and one in use cannot be removed', async () => {
  const renderer = await stage();
  await renderer.addMesh('square', SQUARE);
  await capture(renderer);
  await renderer.addTexture('paint', solid([255, 0, 0, 255]));
  renderer.addMeshHierarchy(0, 'square', { texture: 'paint' });
  await expect(renderer.addTexture('paint', solid([0, 0, 0, 0]))).rejects.toMatchObject({ code: 'name-in-use' });
  const floats = { width: 2, height: 1, data: Float32Array.of(0.25, 2, -1, 1, 0.25, 2, -1, 1) };
  for (const [pixels, color] of [
    [solid([0, 0, 255, 255]), [0, 0, 255]],
    [floats, [toSrgb(0.25), 255, 0]],
  ]) {
    await renderer.addTexture('paint', pixels, { replace: true });
    expectNear(pixel(await capture(renderer), 'color', 0, 0), [...color, 255], 1);
  }
  expectError(() => renderer.removeTexture('paint'), 'file-in-use', /"paint" is in use in scene 0/);
  renderer.setAppearance(0, 0, { texture: null });
  const before = renderer.stats().gpuBytes;
  renderer.removeTexture('paint');
  expect(renderer.stats().gpuBytes).toBeLessThan(before);
  expectError(() => renderer.setAppearance(0, 0, { texture: 'paint' }), 'unknown-name');
});

test('bad arrays are refused by name and index', async () => {
  const renderer = await stage();
  for (const [change, message] of [
    [{ positions: [0, 0, 0] }, /positions must be a Float32Array, not a plain array/],
    [{ positions: new Float32Array(0) }, /positions has 0 values/],
    [{ positions: SQUARE.positions.with(7, Number.NaN) }, /positions\[7\] must be a finite number, not NaN/],
    [{ indices: Uint32Array.of(0, 1, 4) }, /indices\[2\] must be under the vertex count, 4, not 4/],
    [{ indices: Uint16Array.of(0, 1) }, /indices has 2 values, and needs 3 for each triangle/],
    [{ indices: Int32Array.of(0, 1, 2) }, /indices must be a Uint16Array or a Uint32Array/],
    [{ indices: undefined }, /positions has 12 values, and needs 9 for each triangle/],
    [{ colors: new Float32Array(12) }, /colors has 12 values, and 4 vertices need 16/],
    [{ uvs: SQUARE.uvs.with(1, Infinity) }, /uvs\[1\]/],
    [{ semanticIds: Uint32Array.of(1) }, /semanticIds has 1 values, and the mesh has 2 triangles/],
    [{ topology: 'quads' }, /topology/],
  ]) {
    await expect(renderer.addMesh('bad', { ...SQUARE, ...change })).rejects.toThrow(message);
  }
  await expect(renderer.addTexture('bad', { ...solid([0, 0, 0, 0]), width: 2 })).rejects.toThrow(/data has 4 values/);
  expect(renderer.hasMeshHierarchy('bad')).toBe(false);
});

/** A file whose bytes arrive when the test says so. */
function late(bytes: Uint8Array) {
  let arrive: () => void;
  const blob = new Blob([bytes]);
  const stream = new ReadableStream({
    start(controller) {
      arrive = () => {
        controller.enqueue(bytes);
        controller.close();
      };
    },
  });
  blob.stream = () => stream;
  blob.arrayBuffer = () => new Response(stream).arrayBuffer();
  return { blob, arrive };
}

test('overlapping calls take names in the order of the calls, and wait only where names may clash', async () => {
  const renderer = await stage();
  const triangle = { ...SQUARE, indices: SQUARE.indices.subarray(3) };
  const slow = late(glb('quad', [quad]));
  const stop = new AbortController();
  const calls = [
    renderer.addFile(slow.blob, { prefix: 'a/' }),
    renderer.addMesh('a/quad', SQUARE),
    renderer.addFile(glb('quad', [quad, quad]), { prefix: 'a/', replace: true }),
    renderer.addMesh('a/quad', triangle, { replace: true }),
  ];
  const outcomes = Promise.allSettled(calls);
  const aborted = renderer.addFile(glb('quad', [quad]), { prefix: 'a/', replace: true, signal: stop.signal });
  await renderer.addFile(glb('quad', [quad]), { prefix: 'b/' });
  await renderer.addTexture('a/quad', solid([0, 0, 0, 0]));
  stop.abort('enough');
  await expect(aborted).rejects.toBe('enough');
  expect(renderer.hasMeshHierarchy('a/quad')).toBe(false);
  slow.arrive();
  expect((await outcomes).map(({ status, reason }) => reason?.code ?? status)).toEqual([
    'fulfilled',
    'name-in-use',
    'fulfilled',
    'fulfilled',
  ]);
  expect(renderer.meshHierarchyStats('a/quad').triangles).toBe(1);
});

test('a texture whose call fails does not let a later call overtake an earlier one', async () => {
  const renderer = await stage();
  await renderer.addMesh('square', SQUARE);
  const slow = late(new Uint8Array(4));
  const first = renderer.addTexture('paint', slow.blob).catch(({ code }) => code);
  await expect(renderer.addTexture('paint', { width: 0, data: [] })).rejects.toThrow(/width/);
  let settled = false;
  const last = renderer.addTexture('paint', solid([0, 0, 255, 255])).then(() => {
    settled = true;
  });
  await renderer.addTexture('other', solid([0, 0, 0, 255]));
  expect(settled).toBe(false);
  slow.arrive();
  await last;
  expect(await first).toBe('invalid-image');
});
