import { LevelFlag, LevelRecord } from '../../src/draw/cull/records';
import { FlatMesh } from '../../src/scene/flat-mesh';
import { float, int } from '../memory';
import { areaOf, projectBox, rectangle } from './screen-bounds';
import { levelAt } from './stage';

/** Meshes of fewer triangles are not worth measuring. */
const MIN_TRIANGLES: f32 = 128;

/**
 * Anisotropic filtering follows a triangle's plane for many pixels. In a mesh with more triangles than pixels that leads
 * far off the triangle, into other parts of a texture atlas, at up to sixteen times the cost. Such a mesh goes without.
 * `x`, `y`, `z` and `origin` are the columns of its model-view matrix.
 */
export function filtersIsotropically(state: usize, flatMesh: usize, x: v128, y: v128, z: v128, origin: v128): bool {
  const exact = levelAt(int(flatMesh, FlatMesh.Level));
  const triangles = float(exact, LevelRecord.Triangles);
  if (triangles < MIN_TRIANGLES) return false;
  if (!(int(exact, LevelRecord.Flags) & LevelFlag.Textured) && !int(flatMesh, FlatMesh.TextureOverride)) return false;
  return projectBox(state, exact, x, y, z, origin) && triangles > areaOf(rectangle);
}
