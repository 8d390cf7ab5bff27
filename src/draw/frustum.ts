/**
 * The hottest arithmetic of a frame. Matrices are rows, in an instance record that starts at word `at`. Engines check
 * every access to a typed array, so values stay in variables from their one load to their one store.
 */
import { INSTANCE } from '../gpu/layouts.js';
import { PROJECTION, VIEW } from './camera.js';

/** How a box lies in a view: `OUTSIDE`, or `IN_VIEW` with any of the other bits. */
export const OUTSIDE = 0;
const IN_VIEW = 1;
/** It crosses a side of the view, so it needs its tile's scissor. The near and far planes are the hardware's to cut. */
export const ON_EDGE = 2;
export const AT_NEAR_PLANE = 4;
/** Only from `placeInView`: the matrices mirror the mesh. */
export const MIRRORED = 8;

const { clipX: CLIP, viewX: MODEL_VIEW } = INSTANCE.offsets;

/**
 * Multiplies out, in doubles, a mesh's model-view and clip matrices, and tests its box against the clip planes: as it
 * lies, not as a sphere or a realigned box around it. Unless the box is `OUTSIDE`, as with a NaN it is, the record gets
 * the matrices.
 * @param toAtlas Where given, the picture of a box that is not `ON_EDGE` moves from the whole viewport into one tile of
 * it, by these scales and then offsets of x and y.
 */
// biome-ignore format: matrices read best as matrices
export function placeInView(
  record: Float32Array, at: number, camera: Float64Array, world: Float64Array, w: number, box: Float64Array,
  toAtlas: Float64Array | undefined,
): number {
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

  const x = box[0], y = box[1], z = box[2], dx = box[3], dy = box[4], dz = box[5];
  a = camera[PROJECTION + 12]; b = camera[PROJECTION + 13]; c = camera[PROJECTION + 14];
  const w0 = a * xx + b * yx + c * zx, w1 = a * xy + b * yy + c * zy, w2 = a * xz + b * yz + c * zz;
  const w3 = a * xw + b * yw + c * zw + camera[PROJECTION + 15];
  const centerW = w0 * x + w1 * y + w2 * z + w3;

  a = camera[PROJECTION]; b = camera[PROJECTION + 1]; c = camera[PROJECTION + 2];
  const x0 = a * xx + b * yx + c * zx, x1 = a * xy + b * yy + c * zy, x2 = a * xz + b * yz + c * zz;
  const x3 = a * xw + b * yw + c * zw + camera[PROJECTION + 3];
  const centerX = x0 * x + x1 * y + x2 * z + x3;
  const left = Math.abs(w0 + x0) * dx + Math.abs(w1 + x1) * dy + Math.abs(w2 + x2) * dz;
  const right = Math.abs(w0 - x0) * dx + Math.abs(w1 - x1) * dy + Math.abs(w2 - x2) * dz;
  if (!(centerW + centerX >= -left && centerW - centerX >= -right)) return OUTSIDE;

  a = camera[PROJECTION + 4]; b = camera[PROJECTION + 5]; c = camera[PROJECTION + 6];
  const y0 = a * xx + b * yx + c * zx, y1 = a * xy + b * yy + c * zy, y2 = a * xz + b * yz + c * zz;
  const y3 = a * xw + b * yw + c * zw + camera[PROJECTION + 7];
  const centerY = y0 * x + y1 * y + y2 * z + y3;
  const bottom = Math.abs(w0 + y0) * dx + Math.abs(w1 + y1) * dy + Math.abs(w2 + y2) * dz;
  const top = Math.abs(w0 - y0) * dx + Math.abs(w1 - y1) * dy + Math.abs(w2 - y2) * dz;
  if (!(centerW + centerY >= -bottom && centerW - centerY >= -top)) return OUTSIDE;

  // Depth runs from 0 to w, where x and y run from -w.
  a = camera[PROJECTION + 8]; b = camera[PROJECTION + 9]; c = camera[PROJECTION + 10];
  const z0 = a * xx + b * yx + c * zx, z1 = a * xy + b * yy + c * zy, z2 = a * xz + b * yz + c * zz;
  const z3 = a * xw + b * yw + c * zw + camera[PROJECTION + 11];
  const centerZ = z0 * x + z1 * y + z2 * z + z3;
  const far = Math.abs(z0) * dx + Math.abs(z1) * dy + Math.abs(z2) * dz;
  const near = Math.abs(w0 - z0) * dx + Math.abs(w1 - z1) * dy + Math.abs(w2 - z2) * dz;
  if (!(centerZ >= -far && centerW - centerZ >= -near)) return OUTSIDE;

  const inside = centerW + centerX > left && centerW - centerX > right && centerW + centerY > bottom && centerW - centerY > top;
  const moves = inside && toAtlas !== undefined;
  const scaleX = moves ? toAtlas[0] : 1, scaleY = moves ? toAtlas[1] : 1;
  const shiftX = moves ? toAtlas[2] : 0, shiftY = moves ? toAtlas[3] : 0;
  const p = at + CLIP, m = at + MODEL_VIEW;
  record[p] = x0 * scaleX + w0 * shiftX; record[p + 1] = x1 * scaleX + w1 * shiftX;
  record[p + 2] = x2 * scaleX + w2 * shiftX; record[p + 3] = x3 * scaleX + w3 * shiftX;
  record[p + 4] = y0 * scaleY + w0 * shiftY; record[p + 5] = y1 * scaleY + w1 * shiftY;
  record[p + 6] = y2 * scaleY + w2 * shiftY; record[p + 7] = y3 * scaleY + w3 * shiftY;
  record[p + 8] = z0; record[p + 9] = z1; record[p + 10] = z2; record[p + 11] = z3;
  record[p + 12] = w0; record[p + 13] = w1; record[p + 14] = w2; record[p + 15] = w3;
  record[m] = xx; record[m + 1] = xy; record[m + 2] = xz; record[m + 3] = xw;
  record[m + 4] = yx; record[m + 5] = yy; record[m + 6] = yz; record[m + 7] = yw;
  record[m + 8] = zx; record[m + 9] = zy; record[m + 10] = zz; record[m + 11] = zw;

  const determinant = xx * (yy * zz - yz * zy) - xy * (yx * zz - yz * zx) + xz * (yx * zy - yy * zx);
  return IN_VIEW | (inside ? 0 : ON_EDGE) | (centerW - centerZ > near ? 0 : AT_NEAR_PLANE) | (determinant < 0 ? MIRRORED : 0);
}

/** The same test for a further box under a record's clip matrix: `OUTSIDE`, `IN_VIEW` or `ON_EDGE`. */
// biome-ignore format: vectors read best on one line
export function classifyBox(record: Float32Array, at: number, boxes: Float64Array, b: number): number {
  const x = boxes[b], y = boxes[b + 1], z = boxes[b + 2], dx = boxes[b + 3], dy = boxes[b + 4], dz = boxes[b + 5];
  const last = at + CLIP + 12;
  const w = record[last] * x + record[last + 1] * y + record[last + 2] * z + record[last + 3];
  const wx = record[last] * dx, wy = record[last + 1] * dy, wz = record[last + 2] * dz;

  let result = IN_VIEW;
  for (let row = at + CLIP; ; row += 4) {
    const center = record[row] * x + record[row + 1] * y + record[row + 2] * z + record[row + 3];
    const cx = record[row] * dx, cy = record[row + 1] * dy, cz = record[row + 2] * dz;
    const reachBelow = Math.abs(wx - cx) + Math.abs(wy - cy) + Math.abs(wz - cz);
    if (!(w - center + reachBelow >= 0)) return OUTSIDE;
    if (row === last - 4) return center + Math.abs(cx) + Math.abs(cy) + Math.abs(cz) >= 0 ? result : OUTSIDE;

    const reachAbove = Math.abs(wx + cx) + Math.abs(wy + cy) + Math.abs(wz + cz);
    if (!(w + center + reachAbove >= 0)) return OUTSIDE;
    if (!(w - center > reachBelow && w + center > reachAbove)) result = ON_EDGE;
  }
}
