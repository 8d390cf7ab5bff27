import { parse } from '@loaders.gl/core';
import { GLTFLoader } from '@loaders.gl/gltf';
import draco3d from 'draco3d';
import { createDefaultContainer, read, write } from 'ktx-parse';
import { describe, expect, test } from 'vitest';
import type { Part } from '../../src/import/model.js';
import { pack, plainPackaging, type Scene } from './packaging.js';
import { basis, bc1, ktx2, picture, quadrantColors, quadrants } from './pictures.js';
import { type Json, square, squarePositions, texturedSquare } from './raw-gltf.js';
import { colorsOf, failure, load, near, utf8 } from './support.js';

const png = (colors = quadrantColors) => picture(4, 4, colors).png().toBuffer();
const withMaterial = (material: (gltf: Json) => Json) =>
  load(square((g) => Object.assign(g.primitive, { material: g.add('materials', material(g)) })).glb());

test.each([1, 2, 3])('a GLB whose JSON chunk lacks %i bytes of padding loads', async (lacking) => {
  const glb = Buffer.from(square().glb());
  const json = Buffer.concat([glb.subarray(20, 20 + glb.readUInt32LE(12)), Buffer.alloc(4 - lacking, ' ')]);
  const bytes = Buffer.concat([glb.subarray(0, 20), json, glb.subarray(20 + glb.readUInt32LE(12))]);
  bytes.writeUInt32LE(bytes.length, 8);
  bytes.writeUInt32LE(json.length, 12);
  expect([...(await load(bytes)).primitive.positions]).toEqual(squarePositions);
});

test('a buffer that nothing drawn uses is not read', async () => {
  const gltf = square();
  const buffer = gltf.add('buffers', { uri: 'animation.bin', byteLength: 48 });
  const POSITION = gltf.add('accessors', {
    ...gltf.json.accessors[0],
    bufferView: gltf.add('bufferViews', { buffer, byteLength: 48 }),
  });
  gltf.add('meshes', { primitives: [{ attributes: { POSITION } }] });
  expect((await load(gltf.glb())).parts).toHaveLength(1);
  gltf.json.nodes[0].mesh = 1;
  expect((await failure(load(gltf.glb()))).code).toBe('file-not-found');
});

test.each([
  [2, Uint8Array, [0, 1, 1, 2, 2, 0, 3, 2, 2, 1, 1, 3]],
  [3, Uint16Array, [0, 1, 1, 2, 3, 2, 2, 1]],
  [5, Uint32Array, [0, 1, 2, 3, 2, 1]],
  [6, Uint16Array, [0, 1, 2, 3, 2, 1]],
])('mode %i restarts at the largest index', async (mode, Type, list) => {
  const gltf = square((g) =>
    Object.assign(g.primitive, { mode, indices: g.accessor('SCALAR', Type.of(0, 1, 2, -1, -1, 3, 2, 1)) }),
  );
  expect([...(await load(gltf.glb())).primitive.indices]).toEqual(list);
});

test('a later version is read, unless its minVersion is later too', async () => {
  const versioned = (minVersion: string) =>
    load(square((g) => Object.assign(g.json.asset, { version: '2.1', minVersion })).glb());
  expect((await versioned('2.0')).parts).toHaveLength(1);
  expect((await failure(versioned('2.1'))).code).toBe('unsupported-format');
});

test('missingImages turns a missing image, and no corrupt one, into a warning', async () => {
  const gltf = texturedSquare(utf8('no image'));
  expect((await failure(load(gltf.glb(), { missingImages: 'warn' }))).code).toBe('invalid-image');
  gltf.json.images[0] = { uri: 'gone.png' };
  expect((await failure(load(gltf.glb()))).code).toBe('file-not-found');
  const { primitive, warnings } = await load(gltf.glb(), { missingImages: 'warn' });
  expect(primitive.material.textures).toEqual({});
  expect(warnings).toEqual([{ code: 'missing-image', message: expect.stringContaining('gone.png') }]);
});

test.each([
  [{ KHR_materials_sheen: { sheenColorFactor: [0, 0, 1] } }, 1],
  [{ KHR_materials_ior: { ior: 2 }, ACME_glitter: {} }, 2],
  [{ KHR_materials_ior: { ior: 1.5 }, KHR_materials_clearcoat: {}, KHR_materials_unlit: {} }, 0],
])('the extensions %j give %i warnings', async (extensions, count) => {
  expect((await withMaterial(() => ({ extensions }))).warnings.map(({ code }) => code)).toEqual(
    Array(count).fill('ignored-extension'),
  );
});

describe('specular-glossiness', () => {
  const glossy = async (members: (gltf: Json) => Json) =>
    (await withMaterial((g) => ({ extensions: { KHR_materials_pbrSpecularGlossiness: members(g) } }))).primitive
      .material;

  test('with no diffuse colour is a metal of its specular colour', async () => {
    const material = await glossy(() => ({
      diffuseFactor: [0, 0, 0, 1],
      specularFactor: [1, 0.77, 0.34],
      glossinessFactor: 0.25,
    }));
    expect([...material.baseColor, material.metallic, material.roughness]).toEqual(near([1, 0.77, 0.34, 1, 1, 0.75]));
  });

  test('tells metal from paint texel by texel', async () => {
    // The byte 56 is 0.04 of light, which is what paint reflects.
    const [gold, paint, black] = [
      [255, 227, 158, 204],
      [56, 56, 56, 51],
      [0, 0, 0, 255],
    ];
    const [diffuse, specular] = [await png(quadrantColors.with(0, black)), await png([gold, paint, paint, paint])];
    const { textures } = await glossy((g) => ({
      diffuseTexture: g.texture(diffuse),
      specularGlossinessTexture: g.texture(specular),
    }));
    expect(colorsOf(textures.baseColor)).toEqual(quadrantColors.with(0, gold.with(3, 255)));
    expect(colorsOf(textures.metallicRoughness).map((rgba) => rgba.slice(1, 3))).toEqual([
      [51, 255],
      ...Array(3).fill([204, 0]),
    ]);
  });
});

describe('transmission', () => {
  const glass = async (pbr: Json, members: (gltf: Json) => Json = () => ({})) => {
    const make = (g: Json) => ({
      pbrMetallicRoughness: { metallicFactor: 0, ...pbr },
      extensions: { KHR_materials_transmission: { transmissionFactor: 1, ...members(g) } },
    });
    return (await withMaterial(make)).primitive.material;
  };

  test.each([
    [{}, 'blend', 0.1],
    [{ baseColorFactor: [1, 0, 0, 0.5] }, 'blend', 0.7],
    [{ metallicFactor: 1 }, 'opaque', 1],
  ])('with %j is %s, with the alpha %f', async (pbr, alphaMode, alpha) => {
    const material = await glass(pbr);
    expect([material.alphaMode, material.baseColor[3]]).toEqual([alphaMode, expect.closeTo(alpha)]);
  });

  test('is confined by the red of its texture', async () => {
    const map = await png([0, 200, 0, 100].map((red) => [red, 255, 255, 255]));
    const { textures } = await glass({}, (g) => ({ transmissionTexture: g.texture(map) }));
    expect(colorsOf(textures.baseColor).map((rgba) => rgba[3])).toEqual([255, 75, 255, 165]);
  });
});

describe('a KTX2', () => {
  const textureOf = async (image: Uint8Array) => {
    const features = new Set(['texture-compression-bc', 'texture-compression-astc']);
    return (await load(texturedSquare(image).glb(), {}, { features })).primitive.material.textures.baseColor;
  };

  test('of blocks is swizzled, though the device would take it as it is', async () => {
    const red = ktx2(133, 4, [bc1(0xf800)], { keyValue: { KTXswizzle: 'grr1' } });
    expect(colorsOf(await textureOf(red))[0]).toEqual([0, 255, 255, 255]);
  });

  test('of Basis data is swizzled', async () => {
    const container = read(await basis([quadrants()], { uastc: true }));
    container.keyValue.KTXswizzle = 'bgr0';
    expect(colorsOf(await textureOf(write(container)))[0]).toEqual(near([40, 40, 200, 0], -1));
  });

  test.each([
    [1, 'toktx', true],
    [2, 'toktx', undefined],
    [1, 'Magnum KtxImageConverter', undefined],
  ])('with the transfer function %i from %s has linear = %s', async (transferFunction, writer, linear) => {
    const dataFormatDescriptor = [{ ...createDefaultContainer().dataFormatDescriptor[0], transferFunction }];
    const container = read(ktx2(37, 4, [quadrants(4)], { dataFormatDescriptor } as never));
    container.keyValue.KTXwriter = writer;
    const bytes = write({ ...container, supercompressionScheme: 2 }, { keepWriter: true }).fill(0, 44, 45);
    expect((await textureOf(bytes))?.image.linear).toBe(linear);
  });
});

describe('what GLTFLoader has parsed', () => {
  const scene: Scene = [
    {
      size: [8, 8],
      colors: quadrantColors.map((rgba) => rgba.slice(0, 3)),
      textured: true,
      mirrored: false,
      places: [[0, 0]],
    },
  ];
  const options = { gltf: { loadImages: false }, core: { worker: false }, modules: { draco3d } };
  /** The position and the UV of each corner, in an order that does not depend on the packaging. */
  const cornersOf = ([
    {
      primitive: { indices, positions, uvs, material },
    },
  ]: Part[]) => {
    const { uvSet = 0, transform: [a, b, c, d, e, f] = [] } = material.textures.baseColor ?? {};
    return [...indices].map((i) => {
      const [u, v] = uvs[uvSet]?.subarray(2 * i) ?? [];
      return [...positions.subarray(3 * i, 3 * i + 3), a * u + c * v + e, b * u + d * v + f]
        .map((x) => x.toFixed(4))
        .join();
    });
  };

  test.each([{}, { compression: 'draco' }, { compression: 'meshopt', quantized: true }])(
    'with %j is the same model',
    async (changes) => {
      const [glb] = await pack(scene, { ...plainPackaging, ...changes } as never);
      const parsed = await parse((glb as Uint8Array).slice().buffer, GLTFLoader, options);
      const before = JSON.stringify(parsed.json);
      const [expected, actual] = [await load(glb), await load(parsed)];
      expect(cornersOf(actual.parts)).toEqual(cornersOf(expected.parts));
      expect(colorsOf(actual.primitive.material.textures.baseColor)).toEqual(quadrantColors);
      expect(JSON.stringify(parsed.json)).toBe(before);
    },
  );

  test('keeps unlit materials, texture transforms and the images that the loader fetched', async () => {
    const image = await png();
    const gltf = texturedSquare(image, ({ json }) => {
      json.extensionsUsed = ['KHR_materials_unlit', 'KHR_texture_transform'];
      json.materials[0].extensions = { KHR_materials_unlit: {} };
      json.materials[0].pbrMetallicRoughness.baseColorTexture.extensions = { KHR_texture_transform: { scale: [2, 3] } };
    });
    const parsed = await parse(gltf.text(), GLTFLoader, options);
    // As the loader leaves an image that it has fetched. In Node it cannot decode one without a polyfill.
    parsed.json.images = [{ uri: 'a.png', bufferView: { data: Uint8Array.from(image).buffer } as never }];
    const { parts, primitive } = await load(parsed);
    expect(cornersOf(parts)).toEqual(cornersOf((await load(gltf.glb())).parts));
    expect([primitive.material.unlit, colorsOf(primitive.material.textures.baseColor)]).toEqual([true, quadrantColors]);
  });
});
