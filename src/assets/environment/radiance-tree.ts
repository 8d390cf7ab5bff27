import type { FloatImage } from '../../import/images/radiance.js';
import { resize } from './equirect.js';

/** The rows of the leaves, of 1.4 degrees each, and of the roots. There are twice as many columns. */
const LEAF_ROWS = 128;
const ROOT_ROWS = 4;
/** A patch is split while it is wider than this share of the lobe's width at its place. */
const MAX_SPREAD = 0.6;
/** Nor is one wider than this over the roughness, in radians: a rough lobe has weight at its horizon, where it bends. */
const MAX_PATCH = 0.2;

/** The floats of a patch: its power, where that power is centred, its solid angle, and where that is centred. */
const POWER = 0;
const BRIGHT_CENTER = 3;
const AREA = 6;
const CENTER = 7;
const SQUARED_WIDTH = 10;
/** Where the patch after all of this one's children starts. */
const NEXT = 11;
const PATCH = 12;

/**
 * An environment as a quadtree of patches, for sums over the whole sphere that take fine patches only where a lobe is
 * steep. Unlike importance sampling it meets every texel, so a sun leaves no blotches.
 */
export class RadianceTree {
  /** Depth first. */
  private readonly patches = new Float32Array(Math.ceil((2 * LEAF_ROWS ** 2 * 4) / 3) * PATCH);
  private end = 0;
  /** Over the sphere and the three channels. */
  readonly meanRadiance: number;

  constructor(image: FloatImage) {
    const leaves = resize(image, 2 * LEAF_ROWS, LEAF_ROWS).data;
    const sums = new Float64Array(PATCH);
    for (let root = 0; root < 2 * ROOT_ROWS ** 2; root++)
      this.addPatch(sums, leaves, ROOT_ROWS, root % ROOT_ROWS, Math.floor(root / ROOT_ROWS));
    this.meanRadiance = (sums[POWER] + sums[POWER + 1] + sums[POWER + 2]) / (3 * sums[AREA]);
  }

  /** The mean radiance in GGX's lobe around a unit normal, seen head-on. With an `alpha` of 1 the lobe is Lambert's. */
  convolve(out: Float64Array, normal: Float64Array, alpha: number): void {
    const { patches, end } = this;
    const x = normal[0];
    const y = normal[1];
    const z = normal[2];
    const squared = alpha * alpha;
    const widest = (MAX_PATCH * MAX_PATCH) / alpha;
    let red = 0;
    let green = 0;
    let blue = 0;
    let total = 0;
    for (let at = 0; at < end; ) {
      const cosine = x * patches[at + CENTER] + y * patches[at + CENTER + 1] + z * patches[at + CENTER + 2];
      const squaredWidth = patches[at + SQUARED_WIDTH];
      const next = patches[at + NEXT] | 0;
      if (cosine < 0 && cosine * cosine > squaredWidth) {
        at = next;
        continue;
      }
      const isWide = squaredWidth > widest || squaredWidth > MAX_SPREAD * MAX_SPREAD * (4 * squared + 2 - 2 * cosine);
      if (isWide && next > at + PATCH) {
        at += PATCH;
        continue;
      }
      const bright = at + BRIGHT_CENTER;
      const weight = lobe(x * patches[bright] + y * patches[bright + 1] + z * patches[bright + 2], squared);
      red += patches[at + POWER] * weight;
      green += patches[at + POWER + 1] * weight;
      blue += patches[at + POWER + 2] * weight;
      total += patches[at + AREA] * lobe(cosine, squared);
      at = next;
    }
    out[0] = red / total;
    out[1] = green / total;
    out[2] = blue / total;
  }

  /** Stores a patch and its children, and adds its sums to those of its parent. */
  private addPatch(parent: Float64Array, leaves: Float32Array, rows: number, row: number, column: number): void {
    const { patches } = this;
    const at = this.end;
    this.end += PATCH;
    const sums = new Float64Array(PATCH);
    if (rows === LEAF_ROWS) sumLeaf(sums, leaves, row, column);
    else for (let i = 0; i < 4; i++) this.addPatch(sums, leaves, 2 * rows, 2 * row + (i >> 1), 2 * column + (i & 1));
    for (let i = 0; i < PATCH; i++) parent[i] += sums[i];

    normalize(sums, BRIGHT_CENTER);
    normalize(sums, CENTER);
    sums[SQUARED_WIDTH] = (Math.PI / rows) ** 2;
    sums[NEXT] = this.end;
    patches.set(sums, at);
  }
}

/** GGX's distribution at the halfway vector, times the cosine, without the constant factor. */
function lobe(cosine: number, squaredAlpha: number): number {
  const spread = 1 - cosine + (1 + cosine) * squaredAlpha;
  return cosine > 0 ? cosine / (spread * spread) : 0;
}

function sumLeaf(sums: Float64Array, leaves: Float32Array, row: number, column: number): void {
  const polar = ((row + 0.5) / LEAF_ROWS) * Math.PI;
  const azimuth = ((column + 0.5) / LEAF_ROWS - 1) * Math.PI;
  // A texel's weight is in proportion to its solid angle.
  const area = Math.sin(polar);
  const direction = [area * Math.sin(azimuth), Math.cos(polar), -area * Math.cos(azimuth)];
  const texel = (row * 2 * LEAF_ROWS + column) * 4;
  const brightness = leaves[texel] + leaves[texel + 1] + leaves[texel + 2];
  sums[AREA] = area;
  for (let i = 0; i < 3; i++) {
    sums[POWER + i] = leaves[texel + i] * area;
    sums[BRIGHT_CENTER + i] = direction[i] * area * brightness;
    sums[CENTER + i] = direction[i] * area;
  }
}

function normalize(values: Float64Array, at: number): void {
  const length = Math.sqrt(values[at] ** 2 + values[at + 1] ** 2 + values[at + 2] ** 2) || 1;
  for (let i = at; i < at + 3; i++) values[i] /= length;
}
