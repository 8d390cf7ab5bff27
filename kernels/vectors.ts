/** Vectors of four floats. Matrices are their columns, as vectors or in memory. */
import { vector } from './memory';

export function sum(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.add(a, b), c);
}

export function sumOfSizes(a: v128, b: v128, c: v128): v128 {
  return sum(f32x4.abs(a), f32x4.abs(b), f32x4.abs(c));
}

/** Unlike `max` it does not branch, and it passes over a `b` that is NaN. */
export function larger(a: f32, b: f32): f32 {
  return f32x4.extract_lane(f32x4.pmax(f32x4.splat(a), f32x4.splat(b)), 0);
}

/** A column times its own lane of `v`. */
export function timesX(column: v128, v: v128): v128 {
  return f32x4.mul(column, v128.shuffle<f32>(v, v, 0, 0, 0, 0));
}

export function timesY(column: v128, v: v128): v128 {
  return f32x4.mul(column, v128.shuffle<f32>(v, v, 1, 1, 1, 1));
}

export function timesZ(column: v128, v: v128): v128 {
  return f32x4.mul(column, v128.shuffle<f32>(v, v, 2, 2, 2, 2));
}

export function transform(x: v128, y: v128, z: v128, direction: v128): v128 {
  return sum(timesX(x, direction), timesY(y, direction), timesZ(z, direction));
}

export function apply(columns: usize, direction: v128): v128 {
  return transform(vector(columns, 0), vector(columns, 4), vector(columns, 8), direction);
}

export function applyToPoint(columns: usize, point: v128): v128 {
  return f32x4.add(apply(columns, point), vector(columns, 12));
}

/** These two take the first three lanes. */
export function dot(a: v128, b: v128): f32 {
  const products = f32x4.mul(a, b);
  return f32x4.extract_lane(products, 0) + f32x4.extract_lane(products, 1) + f32x4.extract_lane(products, 2);
}

export function cross(a: v128, b: v128): v128 {
  return rotate(f32x4.sub(f32x4.mul(a, rotate(b)), f32x4.mul(rotate(a), b)));
}

function rotate(v: v128): v128 {
  return v128.shuffle<f32>(v, v, 1, 2, 0, 3);
}
