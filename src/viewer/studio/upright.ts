import type { Bounds, Mat4 } from '../../index.js';
import type { Joint } from '../../robots/index.js';

export type UpAxis = 'y' | 'z';

/** For each axis that may point up in a file, the turn that takes it to +Y. */
export const UPRIGHT: Record<UpAxis, Mat4> = {
  y: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1],
  z: [1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1],
};

/** Turns a box by right angles, in doubles so that one far from the origin stays exact. */
export function turnBounds({ min, max }: Bounds, turn: Mat4): Bounds {
  const [first, second] = [min, max].map(([x, y, z]) =>
    [0, 1, 2].map((axis) => turn[axis] * x + turn[4 + axis] * y + turn[8 + axis] * z),
  );
  return {
    min: first.map((value, axis) => Math.min(value, second[axis])),
    max: first.map((value, axis) => Math.max(value, second[axis])),
  } as Bounds;
}

/** Each joint at 0, or at the limit that is nearest to 0. */
export function restPose(joints: readonly Joint[]): number[] {
  return joints.map(({ lower, upper }) => (lower <= upper ? Math.min(Math.max(0, lower), upper) : 0));
}
