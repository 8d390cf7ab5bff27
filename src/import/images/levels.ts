import { halveImage } from '../../math/halve-image.js';
import type { Job } from '../job.js';
import type { ImageFormat, ModelImage } from '../model.js';
import { type ImageRequest, type Size, warnScaled } from './request.js';

/** An image with its own mip levels. */
export interface Pyramid extends Size {
  levelCount: number;
  bottomUp: boolean;
  linear?: boolean;
  /** A `KTXswizzle` other than "rgba", which only decoded texels can be given. */
  swizzle?: string;
}

export function levelSize({ width, height }: Size, level: number): Size {
  return { width: Math.max(width >>> level, 1), height: Math.max(height >>> level, 1) };
}

export function levelBytes(format: ImageFormat, { width, height }: Size): number {
  if (format === 'rgba8unorm') return 4 * width * height;
  const blockBytes = format === 'bc1-rgba-unorm' || format === 'etc2-rgb8unorm' ? 8 : 16;
  return blockBytes * Math.ceil(width / 4) * Math.ceil(height / 4);
}

export function checkPyramid({ width, height, levelCount }: Pyramid): void {
  if (width < 1 || height < 1 || levelCount < 1) throw new Error('it states no size');
  if (2 ** (levelCount - 1) > Math.max(width, height)) {
    throw new Error(`it states ${levelCount} mip levels for ${width}x${height} texels`);
  }
}

/** How often the image must be halved for the device to take it. */
function halvings({ width, height }: Size, job: Job): number {
  let count = 0;
  while (Math.max(width, height) >>> count > job.context.maxTextureSize) count++;
  return count;
}

/** Whether the device takes the image's blocks as they are, from its first level that is small enough. */
export function takesBlocks(format: ImageFormat, pyramid: Pyramid, job: Job): boolean {
  const first = halvings(pyramid, job);
  const { width, height } = levelSize(pyramid, first);
  const feature = `texture-compression-${/^(bc|etc2|astc)/.exec(format)?.[0]}`;
  return job.context.features.has(feature) && first < pyramid.levelCount && width % 4 === 0 && height % 4 === 0;
}

export function isPowerOfTwo({ width, height }: Size): boolean {
  return (width & (width - 1)) === 0 && (height & (height - 1)) === 0;
}

/** Assembles one layer from the levels that fit the device. If none does, `format` must be `rgba8unorm`. */
export function assemble(
  pyramid: Pyramid,
  format: ImageFormat,
  readLevel: (level: number) => Uint8Array,
  request: ImageRequest,
  job: Job,
): ModelImage {
  const first = halvings(pyramid, job);
  const stored = Math.min(first, pyramid.levelCount - 1);
  const pixels = Array.from({ length: pyramid.levelCount - stored }, (_, i) => readLevel(stored + i));
  for (let level = stored; level < first; level++) {
    const { width, height } = levelSize(pyramid, level);
    pixels[0] = halveImage(pixels[0], width, height, false);
  }
  const size = levelSize(pyramid, first);
  if (first > 0) warnScaled(request.place, pyramid, size, job.context.maxTextureSize, job);
  return { ...size, format, pixels, bottomUp: pyramid.bottomUp, ...(pyramid.linear && { linear: true }) };
}
