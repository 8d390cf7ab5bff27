/**
 * Affine transforms as three rows of four, the form that shaders take, at offsets in flat arrays.
 * gl-matrix has neither that form nor offsets, and a view per matrix would be an allocation per object.
 */

export const AFFINE = 12;

/** Takes the top three rows of a column-major 4x4 matrix. */
export function copyAffine(out: Float64Array, o: number, matrix: ArrayLike<number>, m: number): void {
  for (let column = 0; column < 4; column++, o++, m += 4) {
    out[o] = matrix[m];
    out[o + 4] = matrix[m + 1];
    out[o + 8] = matrix[m + 2];
  }
}

/** The same for a frame's inner loop, which engines make fast only while it meets one kind of array. */
export function copyAffineFromFloats(out: Float64Array, o: number, matrix: Float32Array, m: number): void {
  out[o] = matrix[m];
  out[o + 1] = matrix[m + 4];
  out[o + 2] = matrix[m + 8];
  out[o + 3] = matrix[m + 12];
  out[o + 4] = matrix[m + 1];
  out[o + 5] = matrix[m + 5];
  out[o + 6] = matrix[m + 9];
  out[o + 7] = matrix[m + 13];
  out[o + 8] = matrix[m + 2];
  out[o + 9] = matrix[m + 6];
  out[o + 10] = matrix[m + 10];
  out[o + 11] = matrix[m + 14];
}

export function toAffine(matrix: ArrayLike<number>, at = 0): Float64Array {
  const affine = new Float64Array(AFFINE);
  copyAffine(affine, 0, matrix, at);
  return affine;
}

/** `out` may be either operand. */
export function multiplyAffine(
  out: Float64Array,
  o: number,
  left: Float64Array,
  l: number,
  right: Float64Array,
  r: number,
): void {
  // biome-ignore format: a matrix reads best as one
  const xx = right[r], xy = right[r + 1], xz = right[r + 2], xw = right[r + 3],
    yx = right[r + 4], yy = right[r + 5], yz = right[r + 6], yw = right[r + 7],
    zx = right[r + 8], zy = right[r + 9], zz = right[r + 10], zw = right[r + 11];
  for (let row = 0; row < AFFINE; row += 4) {
    const x = left[l + row];
    const y = left[l + row + 1];
    const z = left[l + row + 2];
    out[o + row] = x * xx + y * yx + z * zx;
    out[o + row + 1] = x * xy + y * yy + z * zy;
    out[o + row + 2] = x * xz + y * yz + z * zz;
    out[o + row + 3] = x * xw + y * yw + z * zw + left[l + row + 3];
  }
}

export function determinant(m: Float64Array, at: number): number {
  return (
    m[at] * (m[at + 5] * m[at + 10] - m[at + 6] * m[at + 9]) -
    m[at + 1] * (m[at + 4] * m[at + 10] - m[at + 6] * m[at + 8]) +
    m[at + 2] * (m[at + 4] * m[at + 9] - m[at + 5] * m[at + 8])
  );
}

/** Transforms a point (`w` 1) or a direction (`w` 0). `out` may be `vector`. */
export function transformVector(out: Float64Array, m: Float64Array, at: number, vector: Float64Array, w: number): void {
  const x = vector[0];
  const y = vector[1];
  const z = vector[2];
  for (let axis = 0; axis < 3; axis++, at += 4) out[axis] = m[at] * x + m[at + 1] * y + m[at + 2] * z + m[at + 3] * w;
}

function cofactor(m: Float64Array, at: number, row: number, column: number): number {
  const a = at + ((row + 1) % 3) * 4;
  const b = at + ((row + 2) % 3) * 4;
  const i = (column + 1) % 3;
  const j = (column + 2) % 3;
  return m[a + i] * m[b + j] - m[a + j] * m[b + i];
}

export function invertAffine(out: Float64Array, m: Float64Array, at: number): void {
  const scale = 1 / determinant(m, at);
  for (let row = 0; row < 3; row++) {
    const o = row * 4;
    for (let column = 0; column < 3; column++) out[o + column] = cofactor(m, at, column, row) * scale;
    out[o + 3] = -out[o] * m[at + 3] - out[o + 1] * m[at + 7] - out[o + 2] * m[at + 11];
  }
}

/** What takes normals where `m` takes points, but for their length. Unlike an inverse it survives a scale of 0. */
export function normalTransform(m: Float64Array): Float64Array {
  const cofactors = new Float64Array(AFFINE);
  const sign = determinant(m, 0) < 0 ? -1 : 1;
  for (let row = 0; row < 3; row++) {
    for (let column = 0; column < 3; column++) cofactors[row * 4 + column] = sign * cofactor(m, 0, row, column);
  }
  return cofactors;
}
