/** Inverts a projection into the rays of its pixels. */
import { PROJECTION } from '../../gpu/layouts.js';
import { AFFINE, invertAffine } from '../../math/affine.js';
import type { TileGrid } from './tile-grid.js';

const toScreen = new Float64Array(AFFINE);
const fromScreen = new Float64Array(AFFINE);

/**
 * Writes the `ray` members of a `PROJECTION` record.
 * @param rows The projection's, with depth reversed.
 */
export function writeRays(
  out: Float32Array,
  at: number,
  rows: Float64Array,
  perspective: boolean,
  grid: TileGrid,
): void {
  // Under perspective the third coordinate is clip w. Else it runs along the rays, from the origin of view space.
  for (let i = 0; i < 8; i++) toScreen[i] = rows[i];
  for (let i = 0; i < 3; i++) {
    const j = (i + 1) % 3;
    const k = (i + 2) % 3;
    toScreen[8 + i] = perspective ? rows[12 + i] : rows[j] * rows[4 + k] - rows[k] * rows[4 + j];
  }
  toScreen[11] = perspective ? rows[15] : 0;
  invertAffine(fromScreen, toScreen, 0);

  const { rayX, rayY, rayCenter, rayFixed } = PROJECTION.offsets;
  const w = perspective ? 1 : rows[15];
  writeTerm(out, at + rayX, rows, 0, (2 * w) / grid.tileWidth, w);
  writeTerm(out, at + rayY, rows, 1, (-2 * w) / grid.tileHeight, w);
  writeTerm(out, at + (perspective ? rayFixed : rayCenter), rows, 3, 1, w);
  writeTerm(out, at + (perspective ? rayCenter : rayFixed), rows, 2, perspective ? 1 : -w / depthOf(rows, 2), w);
}

function writeTerm(out: Float32Array, at: number, rows: Float64Array, column: number, scale: number, w: number): void {
  for (let axis = 0; axis < 3; axis++) out[at + axis] = fromScreen[axis * 4 + column] * scale;
  out[at + 3] = (depthOf(rows, column) * scale) / w;
}

/** The clip z of a column of `fromScreen`, whose last is a point. */
function depthOf(rows: Float64Array, column: number): number {
  const constant = column === 3 ? rows[11] : 0;
  return rows[8] * fromScreen[column] + rows[9] * fromScreen[4 + column] + rows[10] * fromScreen[8 + column] + constant;
}
