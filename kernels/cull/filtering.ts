import { LevelFlag, LevelRecord } from '../../src/draw/cull/records';
import { FlatMesh } from '../../src/scene/flat-mesh';
import { float, int, vector } from '../memory';
import { dot, larger, transform } from '../vectors';
import { areaOf, projectBox, rectangle } from './screen-bounds';
import { levelAt } from './stage';

/** A box is flat where its thinnest side is under a fifth of the next. This is that share, squared. */
const FLATNESS: f32 = 0.04;
/** A panel or a slab is never dense, however small it looks, so that its instances stay in one draw call. */
const MAX_PANEL_TRIANGLES: f32 = 12;

/**
 * Anisotropic filtering is for floors and walls: meshes that are flat, or that lie around the camera. A compact object
 * has few pixels at a grazing angle, and in a mesh of more triangles than pixels the taps leave the triangle for other
 * parts of its atlas. Those go without, at a fraction of the cost.
 * `x`, `y`, `z` and `origin` are the columns of the mesh's model-view matrix.
 */
export function filtersIsotropically(state: usize, flatMesh: usize, x: v128, y: v128, z: v128, origin: v128): bool {
  const exact = levelAt(int(flatMesh, FlatMesh.Level));
  const flags = int(exact, LevelRecord.Flags);
  if (!(flags & LevelFlag.Textured) && !int(flatMesh, FlatMesh.TextureOverride)) return false;
  // A cut-out's levels keep their coverage for one tap. The mean of many would fall under the cutoff again.
  if (flags & (LevelFlag.Skinned | LevelFlag.CutOut)) return true;

  const a = squaredHalfSize(exact, 0, x);
  const b = squaredHalfSize(exact, 1, y);
  const c = squaredHalfSize(exact, 2, z);
  const center = f32x4.add(transform(x, y, z, vector(exact, LevelRecord.Center)), origin);
  if (dot(center, center) < a + b + c) return false;
  const thinnest = -larger(-a, larger(-b, -c));
  if (thinnest >= FLATNESS * (a + b + c - thinnest - larger(a, larger(b, c)))) return true;
  const triangles = float(exact, LevelRecord.Triangles);
  if (triangles <= MAX_PANEL_TRIANGLES) return false;
  return projectBox(state, exact, x, y, z, origin) && triangles > areaOf(rectangle);
}

function squaredHalfSize(level: usize, index: i32, axis: v128): f32 {
  const half = float(level, LevelRecord.HalfSize + index);
  return half * half * dot(axis, axis);
}
