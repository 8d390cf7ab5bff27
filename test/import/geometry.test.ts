import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { describe, expect, test } from 'vitest';
import { square, squareIndices, squarePositions } from './raw-gltf.js';
import { load, near } from './support.js';

describe('accessors', () => {
  test('are views of the file where it packs them tightly', async () => {
    const bytes = square().glb();
    const { primitive } = await load(bytes);
    expect([...primitive.positions]).toEqual(squarePositions);
    expect(primitive.positions.buffer).toBe(bytes.buffer);
    expect(primitive.indices.buffer).toBe(bytes.buffer);
  });

  test.each([
    { byteOffset: 4, byteStride: 20 },
    { byteOffset: 2, byteStride: 16 },
    { byteOffset: 1, byteStride: 13 },
  ])('are gathered from %o, in a view that ends with the last element', async ({ byteOffset, byteStride }) => {
    const bytes = new DataView(new ArrayBuffer(byteOffset + 3 * byteStride + 12));
    for (const [i, value] of squarePositions.entries()) {
      bytes.setFloat32(byteOffset + Math.floor(i / 3) * byteStride + 4 * (i % 3), value, true);
    }
    const gltf = square((g) =>
      Object.assign(g.json.accessors[0], { bufferView: g.view(bytes, { byteStride }), byteOffset }),
    );
    expect([...(await load(gltf.glb())).primitive.positions]).toEqual(squarePositions);
  });

  test.each([
    [new Int8Array([-128, -127, 127, 0]), true, [-1, -1, 1, 0]],
    [new Uint8Array([255, 51, 0, 0]), true, [1, 0.2, 0, 0]],
    [new Int16Array([-32768, 32767, 0, 0]), true, [-1, 1, 0, 0]],
    [new Uint16Array([65535, 13107, 0, 0]), true, [1, 0.2, 0, 0]],
    [new Int16Array([-300, 7, 0, 0]), false, [-300, 7, 0, 0]],
  ])('read %o, normalized: %s', async (values, normalized, expected) => {
    const twice = new (values.constructor as typeof Int8Array)([...values, ...values]);
    const gltf = square((g) => (g.primitive.attributes.TEXCOORD_0 = g.accessor('VEC2', twice, { normalized })));
    expect([...((await load(gltf.glb())).primitive.uvs[0] ?? [])]).toEqual(near([...expected, ...expected]));
  });

  test.each([true, false])('apply sparse values, with a view: %s, and leave the bytes alone', async (backed) => {
    const bytes = square((g) => {
      const indices = { bufferView: g.view(new Uint8Array([2])), componentType: 5121 };
      g.json.accessors[0].sparse = { count: 1, indices, values: { bufferView: g.view(new Float32Array([7, 8, 9])) } };
      if (!backed) g.json.accessors[0].bufferView = undefined;
    }).glb();
    const before = bytes.slice();
    const expected = backed ? [...squarePositions] : Array(12).fill(0);
    expected.splice(6, 3, 7, 8, 9);
    expect([...(await load(bytes)).primitive.positions]).toEqual(expected);
    expect(bytes).toEqual(before);
  });

  test.each(['EXT_meshopt_compression', 'KHR_meshopt_compression'])(
    'decode %s, and skip its fallback',
    async (name) => {
      await MeshoptEncoder.ready;
      const packed = MeshoptEncoder.encodeGltfBuffer(
        new Uint8Array(new Float32Array(squarePositions).buffer),
        4,
        12,
        'ATTRIBUTES',
      );
      const gltf = square((g) => {
        const compressed = { ...g.json.bufferViews[g.view(packed)], byteStride: 12, count: 4, mode: 'ATTRIBUTES' };
        const buffer = g.add('buffers', {
          uri: 'absent.bin',
          byteLength: 48,
          extensions: { [name]: { fallback: true } },
        });
        g.json.bufferViews[0] = { buffer, byteLength: 48, extensions: { [name]: compressed } };
        g.json.extensionsRequired = [name];
      });
      expect([...(await load(gltf.glb())).primitive.positions]).toEqual(squarePositions);
    },
  );
});

describe('primitives', () => {
  test.each([
    [0, 'points', [0, 1, 2, 3]],
    [1, 'lines', [0, 1, 2, 3]],
    [2, 'lines', [0, 1, 1, 2, 2, 3, 3, 0]],
    [3, 'lines', [0, 1, 1, 2, 2, 3]],
    [4, 'triangles', [0, 1, 2]],
    [5, 'triangles', [0, 1, 2, 1, 3, 2]],
    [6, 'triangles', [0, 1, 2, 0, 2, 3]],
  ])('of mode %i without indices become a list of %s', async (mode, topology, indices) => {
    const { primitive } = await load(square((g) => Object.assign(g.primitive, { mode, indices: undefined })).glb());
    expect([primitive.topology, [...primitive.indices]]).toEqual([topology, indices]);
  });

  test('with no positions or no indices to draw are left out', async () => {
    const gltf = square((g) => {
      const empty = g.accessor('SCALAR', new Uint16Array([0, 1]));
      g.json.meshes[0].primitives.push({ attributes: {} }, { ...g.primitive, indices: empty });
    });
    expect((await load(gltf.glb())).parts).toHaveLength(1);
  });

  test('get an alpha for RGB colours, which are fractions even if the file does not say so', async () => {
    const gltf = square((g) => (g.primitive.attributes.COLOR_0 = g.accessor('VEC3', new Uint8Array(12).fill(51))));
    expect([...((await load(gltf.glb())).primitive.colors ?? [])].slice(12)).toEqual(near([0.2, 0.2, 0.2, 1]));
  });

  test('read normals that are not finite as zero, with a warning', async () => {
    const normals = [Number.NaN, 0, 1, ...squarePositions.slice(3)];
    const { primitive, warnings } = await load(
      square((g) => (g.primitive.attributes.NORMAL = g.accessor('VEC3', normals))).glb(),
    );
    expect([...(primitive.normals ?? [])].slice(0, 3)).toEqual([0, 0, 1]);
    expect(warnings.map(({ code }) => code)).toEqual(['non-finite-attribute']);
  });

  test("take the mesh's morph weights, or else the node's", async () => {
    const gltf = square((g) => {
      g.primitive.targets = [
        [0, 0, 2],
        [4, 0, 0],
      ].map((delta) => ({ POSITION: g.accessor('VEC3', Array(4).fill(delta).flat()) }));
      g.json.meshes[0].weights = [0.5, 0.25];
      g.json.scenes[0].nodes.push(g.add('nodes', { mesh: 0, weights: [-1, 0] }));
    });
    const { parts } = await load(gltf.glb());
    expect(parts.map(({ primitive }) => [...primitive.positions.subarray(0, 3)])).toEqual([
      [0, -1, 1],
      [-1, -1, -2],
    ]);
  });

  test('are shared by equal mesh views, and share attributes with the others', async () => {
    const gltf = square((g) => {
      g.add('materials', { doubleSided: true });
      g.json.nodes = [
        [0, 0],
        [0, 0],
        [6, 0],
        [0, -1],
      ].map(([meshViewIndexOffset, meshViewMaterial]) => ({
        mesh: 0,
        extras: { meshViewIndexOffset, meshViewIndexCount: 3, meshViewMaterial },
      }));
      g.json.scenes[0].nodes = [0, 1, 2, 3];
    });
    const [first, same, second, plain] = (await load(gltf.glb())).parts.map(({ primitive }) => primitive);
    expect(same).toBe(first);
    expect([...first.indices, ...second.indices]).toEqual(squareIndices);
    expect(second.positions).toBe(first.positions);
    expect([first.material.doubleSided, plain.material.doubleSided]).toEqual([true, false]);
  });
});
