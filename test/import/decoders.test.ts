import { Document, NodeIO } from '@gltf-transform/core';
import { KHRDracoMeshCompression } from '@gltf-transform/extensions';
import draco3d from 'draco3d';
import { expect, test, vi } from 'vitest';
import { dracoModule } from '../../src/import/decoders/draco-module.js';
import { basis, quadrants } from './pictures.js';
import { texturedSquare } from './raw-gltf.js';
import { failure, load } from './support.js';

const MIB = 2 ** 20;

test("a decoder's memory grows up to the limit of the work, and no further", async () => {
  const allocate = (limit: number) => dracoModule.use((draco) => draco._malloc(40 * MIB), limit);
  expect(await allocate(32 * MIB)).toBe(0);
  expect(await allocate(64 * MIB)).toBeGreaterThan(0);
});

test('a decoder is kept after success, and replaced after failure, for work that already waits too', async () => {
  const current = () => dracoModule.use((draco) => draco.HEAPU8.buffer);
  const first = await current();
  expect((await current()) === first).toBe(true);
  const failing = dracoModule.use(() => expect.fail('corrupt')).catch(() => {});
  const [, second] = await Promise.all([failing, current()]);
  expect(second === first).toBe(false);
});

test('a Draco mesh that needs more than the starting memory loads, however well it compresses', async () => {
  const side = 400;
  const document = new Document();
  const buffer = document.createBuffer();
  const accessor = (type: 'SCALAR' | 'VEC2' | 'VEC3', array: Float32Array | Uint32Array) =>
    document.createAccessor('', buffer).setType(type).setArray(array);
  const grid = (vertex: (x: number, y: number) => number[]) =>
    Array.from({ length: side ** 2 }, (_, i) => vertex(i % side, Math.floor(i / side))).flat();
  const corners = [0, 1, side, 1, side + 1, side];
  const indices = grid((x, y) => (x < side - 1 && y < side - 1 ? corners.map((corner) => y * side + x + corner) : []));
  const primitive = document
    .createPrimitive()
    .setAttribute('POSITION', accessor('VEC3', new Float32Array(grid((x, y) => [x, y, 0]))))
    .setAttribute('NORMAL', accessor('VEC3', new Float32Array(grid(() => [0, 0, 1]))))
    .setAttribute('TEXCOORD_0', accessor('VEC2', new Float32Array(grid((x, y) => [x / side, y / side]))))
    .setIndices(accessor('SCALAR', new Uint32Array(indices)));
  document.createMesh().addPrimitive(primitive);
  document.createExtension(KHRDracoMeshCompression).setRequired(true);
  const io = new NodeIO()
    .registerExtensions([KHRDracoMeshCompression])
    .registerDependencies({ 'draco3d.encoder': await draco3d.createEncoderModule() });
  expect((await load(await io.writeBinary(document))).primitive.indices.length).toBe(indices.length);
});

test('a decoder that fails to start is not blamed on the file, and is tried again', async () => {
  const file = texturedSquare(await basis([quadrants()])).glb();
  vi.spyOn(WebAssembly, 'compile').mockRejectedValueOnce(new ReferenceError('__filename is not defined'));
  expect(await failure(load(file))).toMatchObject({ code: 'read-failed', message: expect.stringContaining('decoder') });
  expect((await load(file)).primitive.material.textures.baseColor?.image.width).toBe(16);
});
