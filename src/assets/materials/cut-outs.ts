/** Keeps fences and leaves from vanishing with distance, where averaging puts their alpha under the cutoff. */

export interface MipLevel {
  readonly width: number;
  readonly height: number;
  /** RGBA. */
  readonly bytes: Uint8Array;
}

// Out of 255: a texel this near to empty or to full counts as such, where an edge is told from fine detail.
const NEARLY = 24;
// Filtering shrinks an isolated texel's patch. Moving the texels around it this far towards the cutoff makes up for that.
const EROSION = 0.6;

/** The side of the squares of a level that are judged and mended apart, as the pictures of an atlas must be. */
const BLOCK = 16;
/** By how much of what shows, or of the holes if they are less, a block's coverage may be off. */
const MAX_COVERAGE_ERROR = 0.3;
/** An error of a few texels in a block is rounding along an edge. */
const MIN_COVERAGE_ERROR = 0.03;

/**
 * Mends the blocks of an averaged level in which too little or too much passes the cutoff. The others stay as every
 * renderer has them.
 * @param covered The same level with each texel's coverage as its alpha, and the colours of only what shows.
 */
export function keepCoverage(averaged: MipLevel, covered: MipLevel, cutoff: number): void {
  const { width, height } = averaged;
  for (let top = 0; top < height; top += BLOCK) {
    for (let left = 0; left < width; left += BLOCK) {
      const right = Math.min(left + BLOCK, width);
      const bottom = Math.min(top + BLOCK, height);
      let passing = 0;
      let coverage = 0;
      for (let y = top; y < bottom; y++) {
        for (let x = left; x < right; x++) {
          passing += passingShare(averaged, x, y, cutoff);
          coverage += covered.bytes[(y * width + x) * 4 + 3] / 255;
        }
      }
      const texels = (right - left) * (bottom - top);
      const allowed = Math.max(MAX_COVERAGE_ERROR * Math.min(coverage, texels - coverage), MIN_COVERAGE_ERROR * texels);
      if (Math.abs(passing - coverage) <= allowed) continue;
      for (let y = top; y < bottom; y++)
        for (let x = left; x < right; x++) mendTexel(averaged.bytes, covered, x, y, cutoff);
    }
  }
}

/** The share that passes the cutoff among four points between a texel and its neighbours to the right and below, as a bilinear filter sees them. */
function passingShare({ width, height, bytes }: MipLevel, x: number, y: number, cutoff: number): number {
  const right = wrap(x + 1, width);
  const below = wrap(y + 1, height) * width;
  const a = bytes[(y * width + x) * 4 + 3];
  const b = bytes[(y * width + right) * 4 + 3];
  const c = bytes[(below + x) * 4 + 3];
  const d = bytes[(below + right) * 4 + 3];
  const least = cutoff * 255 * 16;
  const upper = Number(9 * a + 3 * (b + c) + d >= least) + Number(9 * b + 3 * (a + d) + c >= least);
  return (upper + Number(9 * c + 3 * (a + d) + b >= least) + Number(9 * d + 3 * (b + c) + a >= least)) / 4;
}

function mendTexel(out: Uint8Array, { width, height, bytes }: MipLevel, x: number, y: number, cutoff: number): void {
  const own = (y * width + x) * 4;
  let least = 255;
  let sum = 0;
  let fullest = own;
  for (let dy = -1; dy <= 1; dy++) {
    for (let dx = -1; dx <= 1; dx++) {
      const neighbour = (wrap(y + dy, height) * width + wrap(x + dx, width)) * 4;
      least = Math.min(least, bytes[neighbour + 3]);
      sum += bytes[neighbour + 3];
      if (bytes[neighbour + 3] > bytes[fullest + 3]) fullest = neighbour;
    }
  }
  if (sum === 0 || least === 255) return;
  // A hidden texel takes a neighbour's colour, since filtering mixes it into the edge.
  const source = bytes[own + 3] > 0 ? own : fullest;
  for (let channel = 0; channel < 3; channel++) out[own + channel] = bytes[source + channel];
  const coverage = bytes[own + 3] / 255;
  const isEdge = least <= NEARLY && bytes[fullest + 3] >= 255 - NEARLY;
  const side = isEdge ? 2 * coverage - 1 : dither(coverage, sum / (9 * 255), x, y);
  // Alpha reaches as far above the cutoff as below it, so that a filtered edge lies halfway.
  const reach = Math.max(Math.min(cutoff, 1 - cutoff), 0.02);
  out[own + 3] = Math.min(255, Math.max(0, Math.round(255 * (cutoff + side * reach))));
}

function wrap(index: number, count: number): number {
  return index < 0 ? count - 1 : index < count ? index : 0;
}

/**
 * Detail finer than a texel averages to an alpha that passes everywhere or nowhere, as a distant fence's does. So such
 * a texel shows, or not, by an evenly spread threshold. Returns how far above the cutoff it goes, from -1 to 1.
 */
function dither(coverage: number, nearby: number, x: number, y: number): number {
  // Roberts's R2 sequence.
  const shows = coverage > (0.5 + 0.7548776662 * x + 0.569840291 * y) % 1;
  const isCommon = shows === nearby > 0.5;
  return (shows ? 1 : -1) * (isCommon ? 1 - EROSION * Math.sqrt(Math.abs(2 * nearby - 1)) : 1);
}
