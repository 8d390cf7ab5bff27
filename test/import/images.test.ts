import { deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import type { ImportContext } from '../../src/import/context.js';
import { importImage } from '../../src/import/import-image.js';
import type { ModelImage } from '../../src/import/model.js';
import {
  basis,
  bc1,
  ktx2,
  largestDifference,
  picture,
  quadrantColors,
  quadrants,
  quadrantsOf,
  zstdRun,
} from './pictures.js';
import { texturedSquare } from './raw-gltf.js';
import { failure, load, makeContext, utf8 } from './support.js';

const decode = (bytes: Uint8Array, changes?: Partial<ImportContext>) =>
  importImage(bytes, makeContext(changes).context);
const levelsOf = ({ pixels }: ModelImage) => pixels as Uint8Array[];
const colorsOf = (image: ModelImage) => quadrantsOf(levelsOf(image)[0], image.width, image.height);
const having = (...families: string[]) => ({
  features: new Set(families.map((name) => `texture-compression-${name}`)),
});

describe('pictures', () => {
  test.each([
    ['PNG', picture(32, 16).png(), 0],
    ['a PNG with a palette', picture(32, 16).png({ palette: true }), 0],
    ['a PNG of 16 bits', picture(32, 16).toColourspace('rgb16').png(), 1],
    [
      'a JPEG that EXIF would turn',
      picture(32, 16).withMetadata({ orientation: 6 }).jpeg({ quality: 100, chromaSubsampling: '4:4:4' }),
      3,
    ],
    ['lossless WebP', picture(32, 16).webp({ lossless: true }), 0],
    ['lossy WebP', picture(32, 16).webp({ quality: 100 }), 6],
    ['WebP with metadata', picture(32, 16).withMetadata({ orientation: 6 }).webp({ lossless: true }), 1],
    ['AVIF', picture(32, 16).avif({ lossless: true, effort: 0 }), 2],
  ])('%s', async (_, encoder, tolerance) => {
    const image = await decode(await encoder.toBuffer());
    expect([image.width, image.height, levelsOf(image)[0].length]).toEqual([32, 16, 2048]);
    expect(largestDifference(colorsOf(image), quadrantColors)).toBeLessThanOrEqual(tolerance);
  });

  test.each([
    ['b-w', [90, 128], [90, 90, 90, 128]],
    ['b-w', [90], [90, 90, 90, 255]],
    ['grey16', [90], [90, 90, 90, 255]],
    ['srgb', [9, 80, 200, 0], [9, 80, 200, 0]],
  ])('a %s texel %o is %o', async (space, texel, expected) => {
    const raw = { width: 1, height: 1, channels: texel.length as 1 };
    const png = await sharp(new Uint8Array(texel), { raw }).toColourspace(space).png().toBuffer();
    expect([...levelsOf(await decode(png))[0]]).toEqual(expected);
  });

  test.each([
    ['PNG', () => picture(32, 16).png().toBuffer(), 8, 4],
    ['KTX2', async () => ktx2(37, 32, [quadrants(32)]), 8, 8],
    ['KTX2 with mip levels', async () => ktx2(37, 16, [quadrants(16), quadrants(8)]), 8, 8],
  ])('a %s too large for the device is scaled down with a warning', async (_, make, width, height) => {
    const { context, warnings } = makeContext({ maxTextureSize: 8 });
    const image = await importImage(await make(), context);
    expect([image.width, image.height, levelsOf(image).map(({ length }) => length)]).toEqual([
      width,
      height,
      [4 * width * height],
    ]);
    expect(largestDifference(colorsOf(image), quadrantColors)).toBeLessThanOrEqual(12);
    expect(warnings.map(({ code }) => code)).toEqual(['texture-scaled']);
  });
});

describe('KTX2', () => {
  test('gives the layer that a texture names, and its orientation', async () => {
    const array = ktx2(23, 1, [new Uint8Array([1, 2, 3, 4, 5, 6])], {
      layerCount: 2,
      keyValue: { KTXorientation: 'ru' },
    });
    const withLayer = (layer: number) =>
      load(
        texturedSquare(
          array,
          (g) => (g.json.textures = [{ extensions: { KHR_texture_ktx: { source: 0, layer } } }]),
        ).glb(),
      );
    const { baseColor } = (await withLayer(1)).primitive.material.textures;
    expect(baseColor?.image).toMatchObject({ bottomUp: true, pixels: [new Uint8Array([4, 5, 6, 255])] });
    expect((await failure(withLayer(2))).message).toContain('layer 2');
  });

  test.each([
    [44, [1, 2, 3, 4], {}, [3, 2, 1, 4]],
    [9, [7], {}, [7, 0, 0, 255]],
    [16, [7, 8], { KTXswizzle: 'rrrg' }, [7, 7, 7, 8]],
  ])('reads VkFormat %i', async (vkFormat, texel, keyValue, expected) => {
    expect([...levelsOf(await decode(ktx2(vkFormat, 1, [new Uint8Array(texel)], { keyValue })))[0]]).toEqual(expected);
  });

  test.each([
    ['Zstandard', 2, (size: number) => zstdRun(77, size)],
    ['zlib', 3, (size: number) => deflateSync(new Uint8Array(size).fill(77))],
  ])('inflates %s to the size of its texels, and no other', async (_, supercompressionScheme, compress) => {
    const file = (size: number) =>
      ktx2(37, 4, [], {
        supercompressionScheme,
        levelCount: 1,
        levels: [{ levelData: compress(size), uncompressedByteLength: 64 }],
      } as never);
    expect(levelsOf(await decode(file(64)))).toEqual([new Uint8Array(64).fill(77)]);
    for (const size of [60, 200]) expect((await failure(decode(file(size)))).code).toBe('invalid-image');
  });

  const blocks = bc1(0xf800, 0x07e0, 0x001f, 0xffff);
  const pure = [
    [255, 0, 0, 255],
    [0, 255, 0, 255],
    [0, 0, 255, 255],
    [255, 255, 255, 255],
  ];

  test('keeps BC1 for a device that has it', async () => {
    expect(await decode(ktx2(131, 8, [blocks]), having('bc'))).toMatchObject({
      format: 'bc1-rgba-unorm',
      pixels: [blocks],
    });
  });

  test.each([
    ['the device lacks it', 8, having()],
    ['its size is not whole blocks', 6, having('bc')],
  ])('decodes BC1 where %s', async (_, size, features) => {
    const image = await decode(ktx2(131, size, [blocks, bc1(0xffff)]), features);
    expect([image.format, levelsOf(image).map(({ length }) => length)]).toEqual([
      'rgba8unorm',
      [4 * size ** 2, size ** 2],
    ]);
    expect(colorsOf(image)).toEqual(pure);
  });

  test('keeps the black of BC1 without alpha opaque', async () => {
    const black = new Uint8Array([0, 0, 255, 255, 255, 255, 255, 255]);
    expect(colorsOf(await decode(ktx2(131, 4, [black]), having('bc')))[0]).toEqual([0, 0, 0, 255]);
    expect(colorsOf(await decode(ktx2(133, 4, [black])))[0]).toEqual([0, 0, 0, 0]);
  });
});

describe('Basis', () => {
  test.each([
    { uastc: false, container: 'ktx2' },
    { uastc: true, container: 'ktx2' },
    { uastc: false, container: 'basis' },
    { uastc: true, container: 'basis' },
  ])('%o decodes to RGBA where the device has no compressed format', async (options) => {
    const image = await decode(await basis([quadrants()], options));
    expect([image.format, image.bottomUp, levelsOf(image).length]).toEqual(['rgba8unorm', false, 5]);
    expect(largestDifference(colorsOf(image), quadrantColors)).toBeLessThanOrEqual(8);
  });

  test.each([
    [false, ['bc', 'etc2', 'astc'], 16, 'etc2-rgb8unorm', [128, 32, 8, 8, 8]],
    [true, ['bc', 'etc2', 'astc'], 16, 'astc-4x4-unorm', [256, 64, 16, 16, 16]],
    [false, ['bc'], 16, 'bc7-rgba-unorm', [256, 64, 16, 16, 16]],
    [true, ['bc'], 12, 'rgba8unorm', [576, 144, 36, 4]],
  ])('UASTC: %s, on a device with %o, at %i texels, is %s', async (uastc, families, size, format, lengths) => {
    const image = await decode(await basis([quadrants(size)], { uastc }), having(...families));
    expect([image.format, levelsOf(image).map(({ length }) => length)]).toEqual([format, lengths]);
  });

  test('gives the layer of an array that a texture names', async () => {
    const reversed = quadrantColors.toReversed();
    const gltf = texturedSquare(await basis([quadrants(), quadrants(16, 16, reversed)]), (g) => {
      g.json.textures = [{ extensions: { KHR_texture_ktx: { source: 0, layer: 1 } } }];
    });
    const image = (await load(gltf.glb())).primitive.material.textures.baseColor?.image as ModelImage;
    expect(largestDifference(colorsOf(image), reversed)).toBeLessThanOrEqual(8);
  });
});

const png = await picture(64).png().toBuffer();
const claiming = (...size: number[]) =>
  Buffer.from(png).fill(Buffer.from(new Uint32Array(size).buffer).swap32(), 16, 24);

test.each([
  ['a cut PNG', png.subarray(0, png.length - 40), 'invalid-image'],
  ['a cut JPEG', (await picture(64).jpeg().toBuffer()).subarray(0, -30), 'invalid-image'],
  ['text', utf8('not a picture of anything at all, really'), 'invalid-image'],
  ['a PNG that claims 65,536 squared', claiming(65536, 65536), 'limit-exceeded'],
  ['a PNG that claims 14 million by 16', claiming(14e6, 16), 'limit-exceeded'],
  ['a PNG too short for its 16,384 squared', claiming(16384, 16384), 'invalid-image'],
  ['a KTX2 that claims a million layers', ktx2(37, 64, [quadrants(64)], { layerCount: 1e6 }), 'limit-exceeded'],
  ['a KTX2 with a short level', ktx2(37, 8, [quadrants(4)]), 'invalid-image'],
  ['a cube map', ktx2(37, 1, [new Uint8Array(24)], { faceCount: 6 }), 'unsupported-format'],
  ['ETC2 on a device without it', ktx2(147, 4, [new Uint8Array(8)]), 'unsupported-format'],
  ['a KTX2 of floats', ktx2(109, 1, [new Uint8Array(16)]), 'unsupported-format'],
])('%s is refused', async (_, bytes, code) => {
  const error = await failure(load(texturedSquare(bytes).glb()));
  expect(error).toMatchObject({ code, message: expect.stringMatching(/^model: .*images\[0\]/) });
});

test('scaling a picture down keeps the colour of its clear texels', async () => {
  const clear = quadrantColors.map((rgba, alpha) => rgba.with(3, alpha));
  const { context } = makeContext({ maxTextureSize: 32 });
  const { pixels } = await importImage(await picture(64, 64, clear).png().toBuffer(), context);
  expect(quadrantsOf((pixels as Uint8Array[])[0], 32)).toEqual(clear);
});
