/** Boxes in memory, as two vectors. An element's box has the element's number in the last lane of `MIN`. */
import { address, setVector, vector } from '../memory';
import { dot } from '../vectors';

export const MIN = 0;
export const MAX = 4;
export const BOX_WORDS = 8;
export const ELEMENT = 3;

export function boxAt(boxes: usize, index: i32): usize {
  return boxes + address(index * BOX_WORDS);
}

/** Without the element's number, which would be a denormal float and slow to compute with. */
export function minOf(box: usize): v128 {
  return i32x4.replace_lane(vector(box, MIN), 3, 0);
}

/** Twice the centre, which orders boxes as well and saves a product. */
export function centroidOf(box: usize): v128 {
  return f32x4.add(minOf(box), vector(box, MAX));
}

export function clearBox(box: usize): void {
  setVector(box, MIN, f32x4.splat(Infinity));
  setVector(box, MAX, f32x4.splat(-Infinity));
}

export function growBox(box: usize, min: v128, max: v128): void {
  setVector(box, MIN, f32x4.pmin(vector(box, MIN), min));
  setVector(box, MAX, f32x4.pmax(vector(box, MAX), max));
}

export function swapBoxes(a: usize, b: usize): void {
  const min = vector(a, MIN);
  const max = vector(a, MAX);
  setVector(a, MIN, vector(b, MIN));
  setVector(a, MAX, vector(b, MAX));
  setVector(b, MIN, min);
  setVector(b, MAX, max);
}

/** Half the surface area, to which the chance that a ray meets the box is proportional. */
export function areaOf(min: v128, max: v128): f32 {
  const size = f32x4.sub(max, min);
  return dot(size, v128.shuffle<f32>(size, size, 1, 2, 0, 3));
}
