/** The hottest arithmetic of a frame. Matrices are rows, in an instance record that starts at word `at`. */
import { INSTANCE } from '../gpu/layouts.js';
import { PROJECTION, VIEW } from './camera.js';

export const OUTSIDE = 0;
/** Crosses a side of the view, so it needs its tile's scissor. */
export const ON_EDGE = 1;
/** Within all four sides. The near and far planes are the hardware's to cut. */
export const INSIDE = 2;

const { clipX: CLIP, viewX: MODEL_VIEW } = INSTANCE.offsets;

/** Multiplies out, in doubles, a record's model-view and clip matrices. Returns whether they mirror the mesh. */
// biome-ignore format: matrices read best as matrices
export function writeMatrices(record: Float32Array, at: number, camera: Float64Array, world: Float64Array, w: number): boolean {
  const ax = world[w], ay = world[w + 1], az = world[w + 2], aw = world[w + 3];
  const bx = world[w + 4], by = world[w + 5], bz = world[w + 6], bw = world[w + 7];
  const cx = world[w + 8], cy = world[w + 9], cz = world[w + 10], cw = world[w + 11];

  let a = camera[VIEW], b = camera[VIEW + 1], c = camera[VIEW + 2];
  const xx = a * ax + b * bx + c * cx, xy = a * ay + b * by + c * cy, xz = a * az + b * bz + c * cz;
  const xw = a * aw + b * bw + c * cw + camera[VIEW + 3];
  a = camera[VIEW + 4]; b = camera[VIEW + 5]; c = camera[VIEW + 6];
  const yx = a * ax + b * bx + c * cx, yy = a * ay + b * by + c * cy, yz = a * az + b * bz + c * cz;
  const yw = a * aw + b * bw + c * cw + camera[VIEW + 7];
  a = camera[VIEW + 8]; b = camera[VIEW + 9]; c = camera[VIEW + 10];
  const zx = a * ax + b * bx + c * cx, zy = a * ay + b * by + c * cy, zz = a * az + b * bz + c * cz;
  const zw = a * aw + b * bw + c * cw + camera[VIEW + 11];

  const m = at + MODEL_VIEW;
  record[m] = xx; record[m + 1] = xy; record[m + 2] = xz; record[m + 3] = xw;
  record[m + 4] = yx; record[m + 5] = yy; record[m + 6] = yz; record[m + 7] = yw;
  record[m + 8] = zx; record[m + 9] = zy; record[m + 10] = zz; record[m + 11] = zw;

  for (let row = at + CLIP, p = PROJECTION; p < PROJECTION + 16; row += 4, p += 4) {
    a = camera[p]; b = camera[p + 1]; c = camera[p + 2];
    record[row] = a * xx + b * yx + c * zx;
    record[row + 1] = a * xy + b * yy + c * zy;
    record[row + 2] = a * xz + b * yz + c * zz;
    record[row + 3] = a * xw + b * yw + c * zw + camera[p + 3];
  }
  return xx * (yy * zz - yz * zy) - xy * (yx * zz - yz * zx) + xz * (yx * zy - yy * zx) < 0;
}

/**
 * Tests a box against the planes of a record's clip matrix: as it lies, not as a sphere or a realigned box around
 * it. The comparisons are written so that a matrix with a NaN is `OUTSIDE`.
 */
// biome-ignore format: vectors read best on one line
export function classifyBox(record: Float32Array, at: number, boxes: Float64Array, b: number): number {
  const x = boxes[b], y = boxes[b + 1], z = boxes[b + 2], dx = boxes[b + 3], dy = boxes[b + 4], dz = boxes[b + 5];
  const last = at + CLIP + 12;
  const w = record[last] * x + record[last + 1] * y + record[last + 2] * z + record[last + 3];
  const wx = record[last] * dx, wy = record[last + 1] * dy, wz = record[last + 2] * dz;

  let result = INSIDE;
  for (let row = at + CLIP; ; row += 4) {
    const center = record[row] * x + record[row + 1] * y + record[row + 2] * z + record[row + 3];
    const cx = record[row] * dx, cy = record[row + 1] * dy, cz = record[row + 2] * dz;
    const reachBelow = Math.abs(wx - cx) + Math.abs(wy - cy) + Math.abs(wz - cz);
    if (!(w - center + reachBelow >= 0)) return OUTSIDE;
    // Depth runs from 0, where x and y run from -w.
    if (row === last - 4) return center + Math.abs(cx) + Math.abs(cy) + Math.abs(cz) >= 0 ? result : OUTSIDE;

    const reachAbove = Math.abs(wx + cx) + Math.abs(wy + cy) + Math.abs(wz + cz);
    if (!(w + center + reachAbove >= 0)) return OUTSIDE;
    if (!(w - center > reachBelow && w + center > reachAbove)) result = ON_EDGE;
  }
}

/** Moves a record's picture from the whole viewport into one tile of it. */
export function moveIntoTile(record: Float32Array, at: number, toAtlas: Float64Array): void {
  for (let i = at + CLIP; i < at + CLIP + 4; i++) {
    const w = record[i + 12];
    record[i] = record[i] * toAtlas[0] + w * toAtlas[2];
    record[i + 4] = record[i + 4] * toAtlas[1] + w * toAtlas[3];
  }
}
