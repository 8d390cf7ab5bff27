import { deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { beforeAll, expect, test } from 'vitest';
import { captureFrame } from '../../src/testing/index.js';
import { useBrowser, type WatchedPage } from '../support/browser.js';
import { expectNear, IDENTITY, ORTHO } from '../support/gpu.js';
import { basis, ktx2, picture, quadrantColors, quadrants, quadrantsOf, zstdRun } from './pictures.js';
import { texturedSquare } from './raw-gltf.js';

const site = useBrowser();
let page: WatchedPage;

beforeAll(async () => {
  page = await site.open();
  await page.evaluate(async () => {
    const { createRenderer } = await load('/src/index.ts');
    window.warnings = [];
    // WebGPU's default limits: 8192 texels a side.
    const device = await (await navigator.gpu.requestAdapter()).requestDevice();
    window.renderer = await createRenderer({
      device,
      tileSize: [16, 16],
      onWarning: ({ code }) => warnings.push(code),
    });
  });
});

/** The colour of each quadrant of a square that shows `image`. */
async function show(image: Uint8Array) {
  await page.evaluate(
    async (url, projection, view) => {
      renderer.clear(0);
      await renderer
        .addFile(await (await fetch(url)).blob(), { replace: true, generateMipmaps: false })
        .catch(({ code }) => Promise.reject(new Error(code)));
      renderer.addMeshHierarchy(0, 'square');
      renderer.updateCamera(0, projection, view);
      renderer.draw();
    },
    `data:;base64,${Buffer.from(texturedSquare(image).glb()).toString('base64')}`,
    ORTHO,
    IDENTITY,
  );
  return quadrantsOf((await captureFrame(page, 'renderer')).color ?? [], 16).flat();
}

const encodings = {
  PNG: (image: sharp.Sharp) => image.png(),
  JPEG: (image: sharp.Sharp) => image.jpeg({ quality: 100, chromaSubsampling: '4:4:4' }),
  WebP: (image: sharp.Sharp) => image.webp({ lossless: true }),
};

test.each(Object.entries(encodings))("a %s's EXIF orientation is ignored", async (_, encode) => {
  const turned = await encode(picture(32, 16).withMetadata({ orientation: 6 })).toBuffer();
  expectNear(await show(turned), quadrantColors.flat(), 3);
});

test.each(Object.entries(encodings))("a %s's colour profile is ignored", async (_, encode) => {
  const wide = await encode(picture().withIccProfile('p3')).toBuffer();
  const stored = quadrantsOf(await sharp(wide, { ignoreIcc: true }).ensureAlpha().raw().toBuffer(), 16).flat();
  expect(Math.abs(stored[4] - quadrantColors[1][0])).toBeGreaterThan(30);
  expectNear(await show(wide), stored, 2);
});

test('an opaque material shows the colour of clear texels', async () => {
  const clear = quadrantColors.map((rgba, alpha) => rgba.with(3, alpha));
  expectNear(await show(await picture(16, 16, clear).png().toBuffer()), quadrantColors.flat(), 1);
});

test.each([
  ['AVIF', () => picture().avif({ lossless: true, effort: 0 }).toBuffer(), 3],
  ['UASTC', () => basis([quadrants()], { uastc: true }), 2],
  ['a KTX2 with zlib', async () => inflating(3, 16, deflateSync(quadrants())), 1],
])('%s shows its colours', async (_, make, tolerance) => {
  expectNear(await show(await make()), quadrantColors.flat(), tolerance);
});

const inflating = (supercompressionScheme: number, size: number, levelData: Uint8Array) =>
  ktx2(43, size, [], {
    supercompressionScheme,
    levelCount: 1,
    levels: [{ levelData, uncompressedByteLength: 4 * size ** 2 }],
  } as never);

test('a KTX2 with Zstandard shows its colour', async () => {
  expectNear(await show(inflating(2, 4, zstdRun(77, 64))), Array(4).fill([77, 77, 77, 255]).flat(), 1);
});

test('a picture too wide for the device is scaled down, with a warning', async () => {
  const wide = await picture(8400, 64).png({ compressionLevel: 1 }).toBuffer();
  expectNear(await show(wide), quadrantColors.flat(), 12);
  expect(await page.evaluate('warnings')).toEqual(['texture-scaled']);
});

test.each(Object.entries(encodings))('a cut %s is refused', async (_, encode) => {
  const whole = await encode(picture(64)).toBuffer();
  await expect(show(whole.subarray(0, -30))).rejects.toThrow('invalid-image');
});

test('label textures and environment maps are read back from bitmaps exactly', async () => {
  const png = await picture(2, 2).png().toBuffer();
  const [ids, reds] = await page.evaluate(
    async (model, image) => {
      const { importModel } = await load('/src/import/import-model.ts');
      const { importEnvironment } = await load('/src/import/import-environment.ts');
      const { browserPlatform } = await load('/src/import/browser-platform.ts');
      const context = { platform: browserPlatform, colorSpace: 'passthrough', maxTextureSize: 8192 };
      const { templates } = await importModel(model, { semanticColors: { C82828: 1, '2828C8': 70000 } }, context);
      const [labels] = templates[0].parts[0].primitive.material.textures.baseColor.image.pixels;
      const { data } = await importEnvironment(image, context);
      return [[...new Uint32Array(labels.buffer)], [0, 4, 8, 12].map((at) => Math.round(255 * data[at]))];
    },
    ...[texturedSquare(png).glb(), png].map((bytes) => `data:;base64,${Buffer.from(bytes).toString('base64')}`),
  );
  expect([ids, reds]).toEqual([
    [1, 0, 70000, 0],
    [200, 40, 40, 200],
  ]);
});
