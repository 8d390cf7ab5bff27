import type { Pixels } from '../api/types.js';

/** For each face in OpenGL's order, +X, -X, +Y, -Y, +Z, -Z: the directions of its middle, its right and its bottom. */
export const CUBE_FACES = [
  { middle: [1, 0, 0], right: [0, 0, -1], down: [0, -1, 0] },
  { middle: [-1, 0, 0], right: [0, 0, 1], down: [0, -1, 0] },
  { middle: [0, 1, 0], right: [1, 0, 0], down: [0, 0, 1] },
  { middle: [0, -1, 0], right: [1, 0, 0], down: [0, 0, -1] },
  { middle: [0, 0, 1], right: [1, 0, 0], down: [0, -1, 0] },
  { middle: [0, 0, -1], right: [-1, 0, 0], down: [0, -1, 0] },
];

/** The face that a direction points at. */
export function faceOf([x, y, z]: readonly number[]): number {
  const [across, up, along] = [Math.abs(x), Math.abs(y), Math.abs(z)];
  if (across >= up && across >= along) return x >= 0 ? 0 : 1;
  return up >= along ? (y >= 0 ? 2 : 3) : z >= 0 ? 4 : 5;
}

/**
 * Where a direction meets a face, in texels of MuJoCo's image, which is one square for all faces or a column of six.
 * It keeps half a texel inside the face, so that filtering does not reach the next.
 */
export function cubeTexel(
  { width, height }: Pixels,
  face: number,
  direction: readonly number[],
): [x: number, y: number] {
  const { middle, right, down } = CUBE_FACES[face];
  const along = (axis: number[]): number => axis[0] * direction[0] + axis[1] * direction[1] + axis[2] * direction[2];
  const texel = (axis: number[]): number => {
    const share = 0.5 + (0.5 * along(axis)) / along(middle);
    return Math.min(Math.max((Number.isNaN(share) ? 0.5 : share) * width, 0.5), width - 0.5);
  };
  return [texel(right), texel(down) + (height > width ? face * width : 0)];
}
