import { withFile } from '../decoders/basis-module.js';
import type { Job } from '../job.js';
import type { ImageFormat, ModelImage } from '../model.js';
import { viewOf } from '../text.js';
import { toRgba } from './ktx2-formats.js';
import { assemble, checkPyramid, isPowerOfTwo, levelBytes, levelSize, type Pyramid, takesBlocks } from './levels.js';
import { checkLayers, type ImageRequest, type Size } from './request.js';

/** The transcoder's numbers for the formats that we ask of it. */
const targets = {
  'etc2-rgb8unorm': 0,
  'etc2-rgba8unorm': 1,
  'bc7-rgba-unorm': 6,
  'astc-4x4-unorm': 10,
  rgba8unorm: 13,
} as const satisfies Partial<Record<ImageFormat, number>>;

type Target = keyof typeof targets;

interface Transcodable {
  isETC1S(): boolean;
  getHasAlpha(): boolean;
  startTranscoding(): boolean;
}

/** Decodes a `.basis` file. */
export function decodeBasis(request: ImageRequest, job: Job): Promise<ModelImage[]> {
  return withFile(
    (basis) => new basis.BasisFile(request.bytes),
    (file) => {
      if (!file.getNumImages()) throw new Error('its Basis header is invalid');
      checkLayers(request, file.getNumImages(), job);
      const [width, height] = [file.getImageWidth(0, 0), file.getImageHeight(0, 0)];
      const pyramid = { width, height, levelCount: file.getNumLevels(0), bottomUp: file.getFileDesc().yFlipped };
      checkPyramid(pyramid);
      job.spendPixels(width, height, request.layers.length, request.place);
      return transcode(file, pyramid, request, job, (into, layer, level, target) =>
        file.transcodeImage(into, layer, level, target, 0, 0),
      );
    },
  );
}

/** Decodes a KTX2 file of ETC1S, UASTC or ASTC whose header has been checked. */
export function transcodeKtx2(pyramid: Pyramid, request: ImageRequest, job: Job): Promise<ModelImage[]> {
  return withFile(
    (basis) => new basis.KTX2File(request.bytes),
    (file) => {
      if (!file.isValid()) throw new Error('its Basis header is invalid');
      if (file.isHDR())
        throw job.error('unsupported-format', `${request.place} is an HDR image. Convert it to 8 bits.`);
      return transcode(file, pyramid, request, job, (into, layer, level, target) =>
        file.transcodeImage(into, level, layer, 0, target, 0, -1, -1),
      );
    },
  );
}

function transcode(
  file: Transcodable,
  pyramid: Pyramid,
  request: ImageRequest,
  job: Job,
  fill: (into: Uint8Array, layer: number, level: number, target: number) => boolean,
): ModelImage[] {
  // ETC1S is a subset of ETC2, and UASTC of ASTC, so the first choice loses nothing.
  const etc2 = file.getHasAlpha() ? 'etc2-rgba8unorm' : 'etc2-rgb8unorm';
  const choices: Target[] = file.isETC1S()
    ? [etc2, 'bc7-rgba-unorm', 'astc-4x4-unorm']
    : ['astc-4x4-unorm', 'bc7-rgba-unorm', etc2];
  const { swizzle } = pyramid;
  const format =
    choices.find((choice) => !swizzle && isPowerOfTwo(pyramid) && takesBlocks(choice, pyramid, job)) ?? 'rgba8unorm';
  if (!file.startTranscoding()) throw new Error('its Basis tables are invalid');
  return request.layers.map((layer) => {
    const readLevel = (level: number): Uint8Array => {
      const pixels = new Uint8Array(levelBytes(format, levelSize(pyramid, level)));
      if (!fill(pixels, layer, level, targets[format])) throw new Error(`its mip level ${level} cannot be transcoded`);
      return swizzle ? toRgba(pixels, { channels: 'rgba' }, swizzle) : pixels;
    };
    return assemble(pyramid, format, readLevel, request, job);
  });
}

/** Decodes one level of BC blocks to RGBA. The transcoder does that for DDS files, so the blocks get such a header. */
export function decodeBlocks(blocks: Uint8Array, dxgiFormat: number, size: Size): Promise<Uint8Array> {
  const dds = new Uint8Array(148 + blocks.length);
  const [MAGIC, FOURCC_DX10] = [0x20534444, 0x30315844];
  const header = { 0: MAGIC, 4: 124, 8: 0x1007, 12: size.height, 16: size.width, 28: 1, 108: 0x1000 };
  const pixelFormat = { 76: 32, 80: 4, 84: FOURCC_DX10, 128: dxgiFormat, 132: 3, 140: 1 };
  for (const [offset, value] of Object.entries({ ...header, ...pixelFormat })) {
    viewOf(dds).setUint32(Number(offset), value, true);
  }
  dds.set(blocks, 148);
  return withFile(
    (basis) => new basis.DDSFile(dds),
    (file) => {
      const pixels = new Uint8Array(levelBytes('rgba8unorm', size));
      const ready = file.isValid() && file.startTranscoding();
      if (ready && file.transcodeImage(pixels, 0, 0, 0, targets.rgba8unorm, 0, -1, -1)) return pixels;
      throw new Error('its blocks cannot be decoded');
    },
  );
}
