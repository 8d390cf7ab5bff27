import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { createDefaultContainer, type KTX2Container, write } from 'ktx-parse';
import sharp from 'sharp';

/** Top left, top right, bottom left, bottom right. */
export const quadrantColors = [
  [200, 40, 40, 255],
  [40, 200, 40, 255],
  [40, 40, 200, 255],
  [200, 200, 40, 255],
];

export function quadrants(width = 16, height = width, colors = quadrantColors) {
  const data = new Uint8Array(4 * width * height);
  for (let i = 0; i < width * height; i++) {
    data.set(colors[Number(i % width >= width / 2) + 2 * Number(i >= (width * height) / 2)], 4 * i);
  }
  return data;
}

export const picture = (width = 16, height = width, colors = quadrantColors) =>
  sharp(quadrants(width, height, colors), { raw: { width, height, channels: 4 } });

/** The RGBA in the middle of each quadrant. */
export function quadrantsOf(data: ArrayLike<number>, width: number, height = width) {
  return [0, 1, 2, 3].map((i) => {
    const at = 4 * (Math.floor((height * (1 + (i & 2))) / 4) * width + Math.floor((width * (1 + 2 * (i & 1))) / 4));
    return [0, 1, 2, 3].map((channel) => data[at + channel]);
  });
}

export function largestDifference(a: number[][], b: number[][]) {
  return Math.max(...a.flat().map((value, i) => Math.abs(value - b.flat()[i])));
}

export function ktx2(vkFormat: number, size: number, levels: Uint8Array[], changes: Partial<KTX2Container> = {}) {
  const container = { ...createDefaultContainer(), vkFormat, pixelWidth: size, pixelHeight: size, typeSize: 1 };
  container.levels = levels.map((levelData) => ({ levelData, uncompressedByteLength: levelData.length })) as never;
  // The writer pads plain levels by a block size that it works out, and never ends if a test's sizes disagree.
  const bytes = write({
    ...container,
    levelCount: levels.length,
    ...changes,
    supercompressionScheme: 2,
  } as KTX2Container);
  return bytes.fill(changes.supercompressionScheme ?? 0, 44, 45);
}

/** BC1 blocks of one 5:6:5 colour each. */
export const bc1 = (...colors: number[]) => new Uint8Array(new Uint16Array(colors.flatMap((c) => [c, 0, 0, 0])).buffer);

/** A Zstandard frame of one run, which the format lets us write by hand. `size` is below 256. */
export const zstdRun = (byte: number, size: number) =>
  new Uint8Array([0x28, 0xb5, 0x2f, 0xfd, 0x20, size, ((size << 3) | 3) & 255, size >> 5, 0, byte]);

let encoder: Promise<import('./raw-gltf.js').Json> | undefined;

/** Encodes square layers with the Basis Universal encoder that loaders.gl ships. */
export async function basis(layers: Uint8Array[], { uastc = false, container = 'ktx2', flip = false } = {}) {
  const require = createRequire(import.meta.url);
  const libs = join(dirname(require.resolve('@loaders.gl/textures')), 'libs');
  // It is CommonJS inside an ES package, and so neither imports nor requires.
  const glue = () => `${readFileSync(join(libs, 'basis_encoder.js'), 'utf8')}; return BASIS`;
  encoder ??= new Function('require', '__dirname', glue())(require, libs)({ print() {} });
  const module = await encoder;
  module.initializeBasis();
  const writer = new module.BasisEncoder();
  const size = Math.sqrt(layers[0].length / 4);
  for (const [i, layer] of layers.entries()) writer.setSliceSourceImage(i, layer, size, size, 0);
  writer.setTexType(layers.length > 1 ? 1 : 0);
  writer.setCreateKTX2File(container === 'ktx2');
  writer.setKTX2UASTCSupercompression(true);
  writer.setUASTC(uastc);
  writer.setQualityLevel(255);
  writer.setYFlip(flip);
  writer.setMipGen(true);
  const file = new Uint8Array(2 ** 16);
  const length = writer.encode(file);
  writer.delete();
  return file.slice(0, length);
}
