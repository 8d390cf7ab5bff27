/** The arithmetic of `setJoints`. A step of a thousand robots is mostly this, so nothing here allocates. */
import { mat4 } from 'gl-matrix';
import type { Motion } from './joint-values.js';

/** A motion with what comes before it multiplied in. */
export interface PreparedMotion extends Omit<Motion, 'axis'> {
  /** Three matrices A, B and C. A turn by q gives `A + sin(q) B + (1 - cos(q)) C`, and a slide by q gives `A + q B`. */
  terms: Float64Array;
}

export function prepareMotion(
  { isTurn, axis: [x, y, z], value, multiplier, offset }: Motion,
  before: Float64Array,
): PreparedMotion {
  // For a turn, these are the terms of Rodrigues' formula: the axis's cross product matrix, and its square.
  const generator = isTurn ? [0, z, -y, 0, -z, 0, x, 0, y, -x, 0, 0, 0, 0, 0, 0] : [...Array(12).fill(0), x, y, z, 0];
  const terms = new Float64Array(48);
  terms.set(before);
  mat4.multiply(terms.subarray(32), mat4.multiply(terms.subarray(16), before, generator), generator);
  return { isTurn, value, multiplier, offset, terms };
}

/** Writes the entries that a motion changes: the rotation for a turn, and the translation for a slide. */
export function writeMotion(
  motion: PreparedMotion,
  values: ArrayLike<number>,
  out: Float32Array | Float64Array,
  at: number,
): void {
  const { isTurn, value, multiplier, offset, terms } = motion;
  const amount = value < 0 ? offset : multiplier * values[value] + offset;
  if (isTurn) {
    const sine = Math.sin(amount);
    const versine = 1 - Math.cos(amount);
    for (let i = 0; i < 12; i += 4) {
      const x = terms[i] + sine * terms[16 + i] + versine * terms[32 + i];
      const y = terms[i + 1] + sine * terms[17 + i] + versine * terms[33 + i];
      const z = terms[i + 2] + sine * terms[18 + i] + versine * terms[34 + i];
      out[at + i] = x;
      out[at + i + 1] = y;
      out[at + i + 2] = z;
    }
  } else {
    for (let i = 12; i < 15; i++) out[at + i] = terms[i] + amount * terms[16 + i];
  }
}

/** `out = left * right` for affine matrices. `out` may be `left`, and keeps its last row. */
export function multiply(out: Float64Array, left: Float64Array, right: Float64Array): void {
  for (let row = 0; row < 3; row++) {
    const x = left[row];
    const y = left[4 + row];
    const z = left[8 + row];
    out[12 + row] = x * right[12] + y * right[13] + z * right[14] + left[12 + row];
    for (let i = 0; i < 12; i += 4) out[i + row] = x * right[i] + y * right[i + 1] + z * right[i + 2];
  }
}

export function copy(out: Float32Array | Float64Array, at: number, matrix: Float64Array): void {
  for (let i = 0; i < 16; i++) out[at + i] = matrix[i];
}
