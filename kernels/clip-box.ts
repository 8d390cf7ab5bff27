/** A box in clip space is its centre and its three half edges: the box as it lies, not a sphere or a box around it. */
import { Lies } from '../src/draw/cull/records';
import { cross, dot, splatW, sumOfSizes } from './vectors';

/** With a NaN, it is outside. */
export function classify(center: v128, a: v128, b: v128, c: v128): i32 {
  const aboveLow = fromLowPlanes(center);
  const belowHigh = fromHighPlanes(center);
  const reachLow = sumOfSizes(fromLowPlanes(a), fromLowPlanes(b), fromLowPlanes(c));
  const reachHigh = sumOfSizes(fromHighPlanes(a), fromHighPlanes(b), fromHighPlanes(c));
  const touches = v128.and(f32x4.ge(aboveLow, f32x4.neg(reachLow)), f32x4.ge(belowHigh, f32x4.neg(reachHigh)));
  if (!i32x4.all_true(touches)) return Lies.Outside;

  const clearOfHigh = i32x4.bitmask(f32x4.gt(belowHigh, reachHigh));
  const clearOfBoth = i32x4.bitmask(f32x4.gt(aboveLow, reachLow)) & clearOfHigh;
  return Lies.InView | (~clearOfBoth & 0b011 ? Lies.OnEdge : 0) | (~clearOfHigh & 0b100 ? Lies.AtNearPlane : 0);
}

/** Left, bottom and far. Depth runs from 0 to w, where x and y run from -w. */
function fromLowPlanes(v: v128): v128 {
  return f32x4.add(v, v128.and(splatW(v), i32x4(-1, -1, 0, 0)));
}

/** Right, top and near. */
function fromHighPlanes(v: v128): v128 {
  return f32x4.sub(splatW(v), v);
}

/** The least w of a box: its distance along the view axis, or 1 for an orthographic camera. */
export function nearest(center: v128, a: v128, b: v128, c: v128): f32 {
  return f32x4.extract_lane(f32x4.sub(center, sumOfSizes(a, b, c)), 3);
}

/**
 * A floor runs on under the camera, but what is seen of it is far off. In view, w is at least |x| and |y|, so the gap
 * between the eye and a pair of the box's faces is a lower bound for it. Those faces run along `u` and `v`.
 */
export function gapToFaces(center: v128, halfEdge: v128, u: v128, v: v128): f32 {
  const normal = cross(withoutDepth(u), withoutDepth(v));
  const gap = abs(dot(normal, withoutDepth(center))) - abs(dot(normal, withoutDepth(halfEdge)));
  return gap > 0 ? gap / dot(f32x4.abs(normal), f32x4.splat(1)) : 0;
}

function withoutDepth(v: v128): v128 {
  return v128.shuffle<f32>(v, v, 0, 1, 3, 3);
}
