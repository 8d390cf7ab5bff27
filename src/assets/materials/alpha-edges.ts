/** What a texture's alpha means to the materials that use it. Without one, alpha is data like any other channel. */
export interface AlphaUse {
  /** For a cut-out: the alpha, from 0 to 1, from which a texel shows. */
  cutoff?: number;
  /** True where an opaque material may show the colour of wholly transparent texels. */
  showsHiddenColor: boolean;
}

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

/**
 * Readies a generated mip level for filtering, wherever what shows meets what does not. For a cut-out, the level's
 * alpha comes in as each texel's coverage, and goes out such that as large a share of the surface passes the cutoff.
 * @param smaller The next level, if any, finished already.
 */
export function finishEdges(
  { width, height, bytes }: MipLevel,
  smaller: MipLevel | undefined,
  { cutoff, showsHiddenColor }: AlphaUse,
): void {
  const alphas = new Uint8Array(width * height);
  for (let i = 0; i < alphas.length; i++) alphas[i] = bytes[i * 4 + 3];
  for (let y = 0, texel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, texel++) {
      if (cutoff === undefined && alphas[texel] > 0) continue;
      let least = 255;
      let sum = 0;
      let fullest = texel;
      for (let dy = -1; dy <= 1; dy++) {
        for (let dx = -1; dx <= 1; dx++) {
          const neighbour = wrap(y + dy, height) * width + wrap(x + dx, width);
          least = Math.min(least, alphas[neighbour]);
          sum += alphas[neighbour];
          if (alphas[neighbour] > alphas[fullest]) fullest = neighbour;
        }
      }
      // Filtering, within a level and between two, mixes hidden texels' colours into edges, and mostly darkens them.
      if (alphas[texel] === 0 && !showsHiddenColor) {
        if (sum > 0) copyColor(bytes, texel, bytes, fullest);
        else if (smaller) copyColor(bytes, texel, smaller.bytes, parentOf(x, y, smaller));
      }
      if (cutoff === undefined || sum === 0 || least === 255) continue;
      const coverage = alphas[texel] / 255;
      const isEdge = least <= NEARLY && alphas[fullest] >= 255 - NEARLY;
      const side = isEdge ? 2 * coverage - 1 : dither(coverage, sum / (9 * 255), x, y);
      // Alpha reaches as far above the cutoff as below it, so that a filtered edge lies halfway.
      const reach = Math.max(Math.min(cutoff, 1 - cutoff), 0.02);
      bytes[texel * 4 + 3] = Math.min(255, Math.max(0, Math.round(255 * (cutoff + side * reach))));
    }
  }
}

function wrap(index: number, count: number): number {
  return index < 0 ? count - 1 : index < count ? index : 0;
}

function parentOf(x: number, y: number, { width, height }: MipLevel): number {
  return Math.min(y >> 1, height - 1) * width + Math.min(x >> 1, width - 1);
}

function copyColor(to: Uint8Array, toTexel: number, from: Uint8Array, fromTexel: number): void {
  for (let channel = 0; channel < 3; channel++) to[toTexel * 4 + channel] = from[fromTexel * 4 + channel];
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
