/** Vectors of four floats. Matrices are passed as their columns. */

export function splatW(v: v128): v128 {
  return v128.shuffle<f32>(v, v, 3, 3, 3, 3);
}

export function times(v: v128, factor: f32): v128 {
  return f32x4.mul(v, f32x4.splat(factor));
}

export function sum(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.add(a, b), c);
}

export function sumOfSizes(a: v128, b: v128, c: v128): v128 {
  return sum(f32x4.abs(a), f32x4.abs(b), f32x4.abs(c));
}

/** Each column times its own lane of `v`. */
export function scaleX(column: v128, v: v128): v128 {
  return f32x4.mul(column, v128.shuffle<f32>(v, v, 0, 0, 0, 0));
}

export function scaleY(column: v128, v: v128): v128 {
  return f32x4.mul(column, v128.shuffle<f32>(v, v, 1, 1, 1, 1));
}

export function scaleZ(column: v128, v: v128): v128 {
  return f32x4.mul(column, v128.shuffle<f32>(v, v, 2, 2, 2, 2));
}

export function transform(x: v128, y: v128, z: v128, direction: v128): v128 {
  return sum(scaleX(x, direction), scaleY(y, direction), scaleZ(z, direction));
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
