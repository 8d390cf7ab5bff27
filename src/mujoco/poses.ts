/** Turns MuJoCo's poses, each a position and a row-major rotation, into matrices. Nothing here allocates. */
import { ManyviewError } from '../api/errors.js';
import type { MjDataLike } from './arrays.js';

type Numbers = ArrayLike<number>;

/** One of `data`'s arrays, which must have `size` values for each of `count` things in each world. */
export function poseArray(
  data: Partial<MjDataLike>,
  name: keyof MjDataLike,
  worlds: number,
  count: number,
  size: number,
): Numbers {
  const array = data?.[name];
  if (array?.length === worlds * count * size) return array;
  const needs = `${size} for each of ${count} ${name.replace(/_.*/, '').replace('cam', 'camera')}s${worlds === 1 ? '' : ` in ${worlds} worlds`}`;
  const has = array?.length === undefined ? 'is missing' : `has ${array.length} values`;
  throw new ManyviewError('invalid-argument', `data.${name} ${has}, and needs ${worlds * count * size}: ${needs}.`);
}

/** Writes pose `index` into a node's matrix, whose last row stays as it is. */
export function writePose(
  matrices: Float32Array,
  node: number,
  positions: Numbers,
  rotations: Numbers,
  index: number,
): void {
  for (let row = 0; row < 3; row++) {
    const to = 16 * node + row;
    const from = 9 * index + 3 * row;
    matrices[to] = rotations[from];
    matrices[to + 4] = rotations[from + 1];
    matrices[to + 8] = rotations[from + 2];
    matrices[to + 12] = positions[3 * index + row];
  }
}

/** Writes the inverse of pose `index`, which is a camera's view matrix. */
export function writeView(view: Float64Array, positions: Numbers, rotations: Numbers, index: number): void {
  for (let row = 0; row < 3; row++) {
    view[12 + row] = 0;
    for (let column = 0; column < 3; column++) {
      view[4 * column + row] = rotations[9 * index + 3 * column + row];
      view[12 + row] -= view[4 * column + row] * positions[3 * index + column];
    }
  }
  view[15] = 1;
}

/** Puts a node at position `index`, with its -Z along unit direction `index`. */
export function writeAim(
  matrices: Float32Array,
  node: number,
  positions: Numbers,
  directions: Numbers,
  index: number,
): void {
  const at = 16 * node;
  const x = -directions[3 * index];
  const y = -directions[3 * index + 1];
  const z = -directions[3 * index + 2];
  // Two more axes at right angles to it, by a formula that has no singular direction.
  const sign = z < 0 ? -1 : 1;
  const scale = -1 / (sign + z);
  matrices[at] = 1 + sign * x * x * scale;
  matrices[at + 1] = sign * x * y * scale;
  matrices[at + 2] = -sign * x;
  matrices[at + 4] = x * y * scale;
  matrices[at + 5] = sign + y * y * scale;
  matrices[at + 6] = -y;
  for (let axis = 0; axis < 3; axis++) {
    matrices[at + 8 + axis] = -directions[3 * index + axis];
    matrices[at + 12 + axis] = positions[3 * index + axis];
  }
}
