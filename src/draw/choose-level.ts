import type { Mesh } from '../assets/mesh.js';
import { INSTANCE } from '../gpu/layouts.js';

const { clipX, clipY, clipW, viewX } = INSTANCE.offsets;

/**
 * The coarsest level whose error is small enough at the nearest point of the mesh's box that is in view.
 * @param inside All of the box is in view.
 * @param tolerance The error that is allowed at a clip w of 1.
 */
export function chooseLevel(
  { levels, box }: Mesh,
  record: Float32Array,
  at: number,
  inside: boolean,
  tolerance: number,
): number {
  // Clip w is the distance along the view axis, or 1 for an orthographic camera.
  let nearest = record[at + clipW + 3];
  let squaredScale = 0;
  for (let axis = 0; axis < 3; axis++) {
    const w = record[at + clipW + axis];
    nearest += w * box[axis] - Math.abs(w) * box[3 + axis];
    const column = at + viewX + axis;
    squaredScale = Math.max(squaredScale, record[column] ** 2 + record[column + 4] ** 2 + record[column + 8] ** 2);
  }
  if (!inside) nearest = Math.max(nearest, nearestInView(record, at, box));
  const allowed = (tolerance * nearest) / Math.sqrt(squaredScale);
  let level = 0;
  while (level + 1 < levels.length && levels[level + 1].error < allowed) level++;
  return level;
}

/**
 * A floor runs on under the camera, but what is seen of it is far off. In view, w is at least |x| and |y|, so the gap
 * between the eye and each pair of the box's faces is a lower bound for it.
 */
// biome-ignore format: vectors read best on one line
function nearestInView(record: Float32Array, at: number, box: Float64Array): number {
  const x = at + clipX, y = at + clipY, w = at + clipW;
  const centerX = record[x] * box[0] + record[x + 1] * box[1] + record[x + 2] * box[2] + record[x + 3];
  const centerY = record[y] * box[0] + record[y + 1] * box[1] + record[y + 2] * box[2] + record[y + 3];
  const centerW = record[w] * box[0] + record[w + 1] * box[1] + record[w + 2] * box[2] + record[w + 3];
  let nearest = 0;
  for (let axis = 0; axis < 3; axis++) {
    const i = (axis + 1) % 3, j = (axis + 2) % 3;
    const normalX = record[y + i] * record[w + j] - record[w + i] * record[y + j];
    const normalY = record[w + i] * record[x + j] - record[x + i] * record[w + j];
    const normalW = record[x + i] * record[y + j] - record[y + i] * record[x + j];
    const toCenter = Math.abs(normalX * centerX + normalY * centerY + normalW * centerW);
    const toFace = Math.abs(normalX * record[x + axis] + normalY * record[y + axis] + normalW * record[w + axis]) * box[3 + axis];
    const bound = (toCenter - toFace) / (Math.abs(normalX) + Math.abs(normalY) + Math.abs(normalW));
    if (bound > nearest) nearest = bound;
  }
  return nearest;
}
