/** Which level of detail to draw. `x`, `y` and `z` are a mesh's axes in view space, and the rest is of its box. */
import { CullState, FrustumResult, LevelRecord, NONE } from '../../src/draw/cull/records';
import { address, float, int } from '../memory';
import { apply, applyToPoint, cross, dot, larger, transform } from '../vectors';
import { levelAt } from './stage';

/** A lower bound on the clip w of the part of a box that is in view. It is never negative. */
export function nearestInView(state: usize, frustum: i32, x: v128, y: v128, z: v128, center: v128, half: v128): f32 {
  const projection = state + address(CullState.Projection);
  const middle = applyToPoint(projection, center);
  const u = apply(projection, x);
  const v = apply(projection, y);
  const w = apply(projection, z);
  // Clip w is the distance along the view axis, or 1 for an orthographic camera.
  let nearest = f32x4.extract_lane(f32x4.sub(middle, transform(f32x4.abs(u), f32x4.abs(v), f32x4.abs(w), half)), 3);
  if (frustum & FrustumResult.OnEdge) {
    nearest = larger(nearest, gapToFaces(middle, u, f32x4.extract_lane(half, 0), v, w));
    nearest = larger(nearest, gapToFaces(middle, v, f32x4.extract_lane(half, 1), w, u));
    nearest = larger(nearest, gapToFaces(middle, w, f32x4.extract_lane(half, 2), u, v));
  }
  return larger(0, nearest);
}

export function longestAxis(x: v128, y: v128, z: v128): f32 {
  return sqrt(larger(dot(x, x), larger(dot(y, y), dot(z, z))));
}

/** Returns the slot of the coarsest level that strays less than `error`, in the mesh's units. */
export function coarsestWithin(slot: i32, error: f32): i32 {
  let next = int(levelAt(slot), LevelRecord.Coarser);
  while (next !== NONE && float(levelAt(next), LevelRecord.Error) < error) {
    slot = next;
    next = int(levelAt(slot), LevelRecord.Coarser);
  }
  return slot;
}

/**
 * A floor runs on under the camera, but what is seen of it is far off. In view, w is at least |x| and |y|, so the gap
 * between the eye and a pair of the box's faces is a lower bound for it. All is in clip space, and the faces run along
 * `u` and `v`.
 */
function gapToFaces(center: v128, axis: v128, half: f32, u: v128, v: v128): f32 {
  const normal = cross(withoutDepth(u), withoutDepth(v));
  const gap = abs(dot(normal, withoutDepth(center))) - abs(dot(normal, withoutDepth(axis))) * half;
  return gap / dot(f32x4.abs(normal), f32x4.splat(1));
}

function withoutDepth(v: v128): v128 {
  return v128.shuffle<f32>(v, v, 0, 1, 3, 3);
}
