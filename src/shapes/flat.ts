import { vec3 } from 'gl-matrix';
import type { MeshData, Vec3 } from '../api/types.js';
import { type Axis, ShapeOptions } from './options.js';
import { meshOf, type Patch } from './patches.js';

export interface BoxOptions {
  /** The whole lengths along X, Y and Z, or one for a cube. Default: 1. */
  size?: number | Vec3;
}

export interface PlaneOptions {
  /** The whole width and depth, or one for a square. Default: 1. */
  size?: number | ArrayLike<number>;
  /** How many quads lie along the width and the depth, or one count for both. Default: 1. */
  segments?: number | ArrayLike<number>;
  /** The axis that it faces. Default: `'y'`, a floor. */
  axis?: Axis;
}

/** For each face of a box, its normal and the way that its picture's rows run. */
const FACES = [
  { normal: [1, 0, 0], down: [0, -1, 0] },
  { normal: [-1, 0, 0], down: [0, -1, 0] },
  { normal: [0, 1, 0], down: [0, 0, 1] },
  { normal: [0, -1, 0], down: [0, 0, -1] },
  { normal: [0, 0, 1], down: [0, -1, 0] },
  { normal: [0, 0, -1], down: [0, -1, 0] },
];

/** A box about the origin. Each face shows a whole texture, upright on the four sides. */
export function box(options: BoxOptions = {}): MeshData {
  const size = new ShapeOptions('box', options, { size: 1 }).lengths('size', 3);
  const patches = FACES.map(({ normal, down }): Patch => {
    const right = vec3.cross([], normal, down);
    return {
      columns: 1,
      rows: 1,
      vertex: (column, row) => ({
        position: size.map((length, i) => length * (normal[i] / 2 + right[i] * (column - 0.5) + down[i] * (row - 0.5))),
        normal,
      }),
    };
  });
  return meshOf(patches, 'y');
}

/** A one-sided rectangle about the origin. Its vertices run row by row, from the texture's top left. */
export function plane(options: PlaneOptions = {}): MeshData {
  const given = new ShapeOptions('plane', options, { size: 1, segments: 1, axis: 'y' });
  const [width, depth] = given.lengths('size', 2);
  const [columns, rows] = given.countPair('segments');
  const vertex: Patch['vertex'] = (column, row) => ({
    position: [width * (column / columns - 0.5), 0, depth * (row / rows - 0.5)],
    normal: [0, 1, 0],
  });
  return meshOf([{ columns, rows, vertex }], given.axis);
}
