import { mat4, quat } from 'gl-matrix';

/** The directions in a file that Habitat turns to +Y and to -Z. */
export interface Frame {
  up: number[];
  front: number[];
}

// Holds a quaternion in doubles, since squaring its parts could overflow a float.
const unit = [0, 0, 0, 1];

/** Habitat puts a quaternion's w first, and rounds it to as few as four decimals. */
export function rigidMatrix(out: Float32Array, translation: number[], rotation: number[]): Float32Array {
  quat.normalize(unit, quat.set(unit, rotation[1], rotation[2], rotation[3], rotation[0]));
  mat4.fromRotationTranslation(out, unit, translation);
  return out;
}

/** What lies between an instance and its file: the scale, over the turn that takes up to +Y and front to -Z. */
export function bakeMatrix(scale?: number[] | null, frame?: Frame | null): mat4 {
  const bake = mat4.fromScaling(mat4.create(), scale ?? [1, 1, 1]);
  // The frame's rotation is the view matrix of a camera at the origin that faces the front.
  return frame ? mat4.multiply(bake, bake, mat4.lookAt(mat4.create(), [0, 0, 0], frame.front, frame.up)) : bake;
}
