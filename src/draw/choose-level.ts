import type { Mesh } from '../assets/mesh.js';
import { INSTANCE } from '../gpu/layouts.js';
import { PROJECTION } from './camera.js';
import type { TileGrid } from './tile-grid.js';

const { clipW, viewX } = INSTANCE.offsets;

/** The coarsest level whose error, at the nearest point of the mesh's box, is within `lodError` pixels. */
export function chooseLevel(
  { levels, box }: Mesh,
  record: Float32Array,
  at: number,
  camera: Float64Array,
  { tileWidth, tileHeight }: TileGrid,
  lodError: number,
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
  const focalLength =
    Math.max(Math.abs(camera[PROJECTION]) * tileWidth, Math.abs(camera[PROJECTION + 5]) * tileHeight) / 2;
  const allowed = (lodError * nearest) / (focalLength * Math.sqrt(squaredScale));
  let level = 0;
  while (level + 1 < levels.length && levels[level + 1].error < allowed) level++;
  return level;
}
