/** Mip levels are made on the CPU, for every adapter: one path gives one picture, and can see a texel's neighbours. */
import { ALPHA_AS_WEIGHT, halveImage } from '../../math/halve-image.js';
import { type AlphaUse, finishEdges, type MipLevel } from './alpha-edges.js';

// A cut-out's coverage is a share of its texels, which a smaller level has too few of to express.
const MIN_CUT_OUT_TEXELS = 64;

export function mipCount(width: number, height: number, alpha?: AlphaUse): number {
  const full = 32 - Math.clz32(Math.max(width, height));
  if (alpha?.cutoff === undefined) return full;
  let count = 1;
  while (Math.max(1, width >> count) * Math.max(1, height >> count) >= MIN_CUT_OUT_TEXELS) count++;
  return count;
}

/** Returns `count` levels, starting with `largest`, which is left as it is. */
export function mipChain(largest: MipLevel, count: number, srgb: boolean, alpha: AlphaUse | undefined): Uint8Array[] {
  const cutoff = alpha?.cutoff;
  const levels = [largest];
  // A cut-out's smaller levels start as the share of the largest level's texels that show.
  let weights: Uint8Array | undefined =
    alpha && ALPHA_AS_WEIGHT.map((byte) => (cutoff === undefined ? byte : byte >= cutoff * 255 ? 255 : 0));
  while (levels.length < count) {
    const { width, height, bytes } = levels[levels.length - 1];
    const halved = halveImage(bytes, width, height, srgb, weights);
    levels.push({ width: Math.max(1, width >> 1), height: Math.max(1, height >> 1), bytes: halved });
    weights &&= ALPHA_AS_WEIGHT;
  }
  for (let level = count - 1; alpha && level > 0; level--) finishEdges(levels[level], levels[level + 1], alpha);
  return levels.map(({ bytes }) => bytes);
}
