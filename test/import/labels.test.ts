import { expect, test } from 'vitest';
import { picture } from './pictures.js';
import { square, texturedSquare } from './raw-gltf.js';
import { failure, load, utf8 } from './support.js';

const semanticColors = { '80FF01': 7, '81ff01': 0xfedcba98 };

test("a glTF's linear vertex colours give each triangle the id of their sRGB", async () => {
  // 128, 129 and 1 of 255, as light.
  const [a, b] = [0.215861, 0.219526].map((red) => [red, 1, 0.000304]);
  const gltf = square((g) =>
    Object.assign(g.primitive.attributes, { COLOR_0: g.accessor('VEC3', [...a, ...a, ...b, ...b]) }),
  );
  expect([...((await load(gltf.glb(), { semanticColors })).primitive.semanticIds ?? [])]).toEqual([7, 0xfedcba98]);
});

test.each(['srgb', 'passthrough'] as const)("a PLY's bytes are its codes in %s", async (colorSpace) => {
  const properties = ['float x', 'float y', 'float z', 'uchar red', 'uchar green', 'uchar blue'].map(
    (p) => `property ${p}\n`,
  );
  const header = `ply\nformat ascii 1.0\nelement vertex 3\n${properties.join('')}element face 1\nproperty list uchar int vertex_indices\nend_header\n`;
  const file = utf8(`${header}0 0 0 128 255 1\n1 0 0 128 255 1\n0 1 0 128 255 1\n3 0 1 2\n`);
  expect([...((await load(file, { semanticColors }, { colorSpace })).primitive.semanticIds ?? [])]).toEqual([7]);
});

test.each([8, 4])(
  'a texture gives ids a texel, unfiltered, on a device that takes %i a side, with textures off',
  async (maxTextureSize) => {
    const codes = [128, 129, 130, 128].map((red) => [red, 255, 1, 255]);
    const gltf = texturedSquare(await picture(8, 8, codes).png().toBuffer());
    const { material, uvs } = (await load(gltf.glb(), { semanticColors }, { textures: 'none', maxTextureSize }))
      .primitive;
    const { image, sampler } = material.textures.baseColor ?? expect.unreachable();
    const half = maxTextureSize / 2;
    const rows = (left: number, right: number) =>
      Array(half)
        .fill([...Array(half).fill(left), ...Array(half).fill(right)])
        .flat();
    expect((image.pixels as Uint8Array[]).map(({ buffer }) => [...new Uint32Array(buffer)])).toEqual([
      [...rows(7, 0xfedcba98), ...rows(0, 7)],
    ]);
    expect([material.labelsInTexture, sampler.minFilter, uvs[0]?.length]).toEqual([true, 'nearest', 8]);
  },
);

test.each([{ red: 1 }, { FF0000: -1 }, { FF0000: 0.5 }, [], null])(
  'semanticColors of %j are refused',
  async (table) => {
    expect((await failure(load(square().glb(), { semanticColors: table as never }))).code).toBe('invalid-argument');
  },
);
