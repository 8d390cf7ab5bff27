/** Mip levels are made on the CPU, for every adapter: one path gives one picture, and can see a texel's neighbours. */
import { ALPHA_AS_WEIGHT, halveImage } from '../../math/halve-image.js';
import { keepCoverage, type MipLevel } from './cut-outs.js';

// A cut-out's coverage is a share of its texels, which a smaller level has too few of to express.
const MIN_CUT_OUT_TEXELS = 64;

/** @param cutoff For a cut-out: the alpha, from 0 to 1, from which a texel shows. */
export function mipCount(width: number, height: number, cutoff?: number): number {
  if (cutoff === undefined) return 32 - Math.clz32(Math.max(width, height));
  let count = 1;
  while (Math.max(1, width >> count) * Math.max(1, height >> count) >= MIN_CUT_OUT_TEXELS) count++;
  return count;
}

/** Returns `count` levels, starting with `largest`, which is left as it is. */
export function mipChain(largest: MipLevel, count: number, srgb: boolean, cutoff: number | undefined): Uint8Array[] {
  const levels = [largest];
  while (levels.length < count) levels.push(halved(levels[levels.length - 1], srgb));
  if (cutoff !== undefined) {
    const shows = ALPHA_AS_WEIGHT.map((alpha) => (alpha >= cutoff * 255 ? 255 : 0));
    for (let level = 1, covered = largest; level < count; level++) {
      covered = halved(covered, srgb, level === 1 ? shows : ALPHA_AS_WEIGHT);
      keepCoverage(levels[level], covered, cutoff);
    }
  }
  return levels.map(({ bytes }) => bytes);
}

function halved({ width, height, bytes }: MipLevel, srgb: boolean, weights?: Uint8Array): MipLevel {
  return {
    width: Math.max(1, width >> 1),
    height: Math.max(1, height >> 1),
    bytes: halveImage(bytes, width, height, srgb, weights),
  };
}
